import nodemailer from 'nodemailer';

/** Sends a message to a system's own SMTP port, and waits until all that follows from it is done. */
export async function sendMail(system, message, { settle = true } = {}) {
  const transport = nodemailer.createTransport({ ...system.connection.smtp, ignoreTLS: true });
  await transport.sendMail({ from: 'Ann Lee <ann@acme.test>', to: 'invoices@example.test', ...message });
  if (settle) await system.settle();
}

/** Collects the events of one type that are published from now on, until the test ends. */
export function watchEvents(system, type) {
  const events = [];
  const note = (call, proceed) => {
    const entries = call.input.Entries.filter(({ DetailType }) => DetailType === type);
    events.push(...entries.map(({ Detail }) => JSON.parse(Detail)));
    return proceed();
  };
  system.intercept({ operation: 'PutEvents', text: `"DetailType":"${type}"` }, note);
  return events;
}
