import { type Command, Option } from 'commander';
import { type AccessLevel, accessLevels } from '../../shared/contract/access.ts';
import { folderPath, list } from '../arguments.ts';
import { type Session, withTarget } from '../session.ts';

interface InviteOptions {
  name?: string;
  groups?: string[];
  folder?: string;
  access: AccessLevel;
}

const NEXT_STEPS = {
  mailed: 'They have been mailed a temporary password, and sign in at',
  account: 'They sign in with the account that they have, at',
  link: 'Give them this link, which signs them in:',
};

async function invite(session: Session, email: string, options: InviteOptions): Promise<void> {
  const { name, groups, folder, access } = options;
  const grants = folder === undefined ? [] : [{ share: session.share, path: folder, access }];
  const invitation = await session.client.invitations.create({ body: { email, name, groups, grants } });
  session.print(invitation, () => `${NEXT_STEPS[invitation.signIn]} ${invitation.url}`);
}

export function addInviteCommand(program: Command): void {
  program
    .command('invite')
    .description('make a user, and give them a way to sign in')
    .argument('<email>')
    .option('--name <name>', 'the default is the address')
    .option('--groups <keys>', 'separated by commas', list)
    .option('--folder <path>', 'a folder that they get access to', folderPath)
    .addOption(new Option('--access <level>', 'to that folder').choices(accessLevels).default('write'))
    .action(withTarget(invite));
}
