import type { StepOf } from '../../../contract/steps.ts';
import type { Config } from '../../../model/config/config.ts';
import { failure, faultsFrom } from '../faults.ts';
import { isSubject, membersOf, requireAddress, sendMail } from '../outbound/mail.ts';
import type { StepType } from '../runs/step-type.ts';
import { isTemplate, renderText, templateFaults } from '../text/templates.ts';

function addressesIn(config: Config, list: string): string[] {
  const recipients = list.split(/[,;]/).flatMap((recipient) => recipient.trim() || []);
  return recipients.flatMap((recipient) =>
    isSubject(recipient)
      ? membersOf(config, recipient).flatMap(({ email, disabled }) => (email && !disabled ? [email] : []))
      : requireAddress(recipient),
  );
}

export const email: StepType<StepOf<'email'>> = {
  defaultRetry: { attempts: 6, delay: '5 seconds', backoff: 3 },

  validate: ({ to, subject, body, replyTo }, { config }) => [
    ...[to]
      .flat()
      .flatMap((list) =>
        isTemplate(list) ? templateFaults('to', list) : faultsFrom('to', () => addressesIn(config, list)),
      ),
    ...Object.entries({ subject, body, replyTo }).flatMap(([field, text]) => templateFaults(field, text)),
  ],

  async run(step, context) {
    const scope = await context.scope();
    const lists = [step.to].flat().map((list) => renderText(list, scope));
    const to = [...new Set(lists.flatMap((list) => addressesIn(context.viewer.config, list)))];
    if (to.length === 0)
      throw failure('no_recipient', 'None of the recipients has an email address and is enabled.');
    const mail = {
      to,
      subject: renderText(step.subject, scope),
      body: renderText(step.body, scope),
      replyTo: step.replyTo && requireAddress(renderText(step.replyTo, scope)),
    };
    await context.stage.perform(
      { action: 'email', ...mail },
      () => sendMail(context.services, mail),
      undefined,
    );
    return { to };
  },
};
