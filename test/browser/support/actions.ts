/** Things that a user does on many screens. */

export function button(scope, name) {
  return scope.getByRole('button', { name, exact: typeof name === 'string' });
}

export function input(scope, label) {
  return scope
    .getByLabel(label, { exact: typeof label === 'string' })
    .and(scope.page?.().locator('input, select, textarea') ?? scope.locator('input, select, textarea'));
}

/** Chooses in a select whose options open in a list. */
export async function choose(field, option) {
  await field.click();
  await field.page().getByRole('option', { name: option, exact: true }).click();
}

export async function chooseInMenu(page, menu, item) {
  await button(page, menu).click();
  await page.getByRole('menuitem', { name: item, exact: true }).click();
}

export function row(page, name) {
  return page.getByRole('row').filter({ has: page.getByText(name, { exact: true }) });
}

/** The names in the grid, from the top. */
export function names(page) {
  return page.locator('[role=grid] .name').allTextContents();
}

export function panel(page) {
  return page.getByRole('complementary', { name: 'File' });
}

export function fieldIn(page, name) {
  return panel(page).getByRole('group', { name: `${name} field`, exact: true });
}

export async function savePanel(page) {
  await button(panel(page), 'Save').click();
  await panel(page).getByText('unsaved change').waitFor({ state: 'detached' });
}

export async function pickFiles(page, opener, files) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), opener.click()]);
  await chooser.setFiles(
    files.map(([name, content, mimeType = 'text/plain']) => ({
      name,
      mimeType,
      buffer: Buffer.from(content),
    })),
  );
}

export function folderPath(folder, more = {}) {
  return `/files?${new URLSearchParams({ share: 'files', folder, ...more })}`;
}

/** Presses a dialog's button, and waits until the dialog has closed. */
export async function submit(page, action) {
  await button(page.getByRole('dialog'), action).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

export function visit(page, screen) {
  return page
    .getByRole('navigation', { name: 'Main' })
    .getByRole('link', { name: screen, exact: true })
    .click();
}
