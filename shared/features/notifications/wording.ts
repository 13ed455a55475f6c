import type { Notification } from '../../contract/notifications.ts';
import { nameOf, parentOf } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import type { News } from './store.ts';

function requestTitle({ words }: News, file: FileState | undefined): string {
  return file ? `Please move ${file.path} to ${words.path}` : `Please add ${words.path}`;
}

export function titleOf(news: News, file: FileState | undefined): string {
  const { who, automation, outcome, again } = news.words;
  const name = file ? nameOf(file.path) || file.share : automation;
  const titles: Record<Notification['type'], string> = {
    'approval.opened': again ? `${name} has changed. Please approve it again` : `Please approve ${name}`,
    'approval.overdue': `Overdue: the approval of ${name}`,
    'approval.decided': `${who} ${outcome} ${name}`,
    'approval.stuck': `The approval of ${name} needs another assignee`,
    'request.opened': requestTitle(news, file),
    'request.overdue': `Overdue: ${requestTitle(news, file)}`,
    'comment.mention': `${who} mentioned you on ${name}`,
    'run.failed': file ? `${automation} failed on ${name}` : `${automation} failed`,
    'folder.grants_stayed': `${news.words.path} was renamed by another tool, and its grants stayed behind`,
  };
  return titles[news.type];
}

function fileLink({ id, share, path }: FileState, tab: string): string {
  return `/files?${new URLSearchParams({ share, folder: parentOf(path), file: id, tab })}`;
}

/** Where the console shows what the news is about. */
export function linkOf({ type, about }: News, file: FileState | undefined): string {
  if (type.startsWith('request.')) return '/requests';
  if (type === 'folder.grants_stayed') return '/grants';
  const shown = file?.deletedAt ? undefined : file;
  if (type === 'run.failed') return shown ? fileLink(shown, 'Runs') : '/runs';
  if (type === 'comment.mention' && shown) return fileLink(shown, 'Comments');
  // Whoever set the run off may not be among those who see the approval.
  if (type === 'approval.decided' && shown) return fileLink(shown, 'History');
  return `/approvals/${about}`;
}
