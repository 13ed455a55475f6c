/** How to take each fix out of the source as it is loaded, to show that the model test finds the fault behind it. */
export const FIXES = {
  'dead-link': ['shared/core/files/public-links.ts', 'returns || strays', 'strays'],
  'moved-link': ['shared/core/files/public-links.ts', 'returns || strays', 'returns'],
  'old-export': ['shared/core/jobs/judge.ts', '!job.download ||', 'true ||'],
  'old-preview': ['shared/core/jobs/judge.ts', 'isStillShown(entry, lost, hidden))', 'true)'],
  'old-run': [
    'shared/features/automations/runs/read.ts',
    'await maySeeDetails(services, viewer, stored)',
    "stored.runAs === 'user' || viewer.admin",
  ],
  'namesake-fields': ['shared/features/people/delete-people.ts', 'part.forgetSubject?.', 'undefined?.'],
  'namesake-jobs-and-links': ['shared/model/access/viewer.ts', "?.createdAt ?? ''", "?.never ?? ''"],
  'endless-token': ['shared/features/people/tokens.ts', '[request.expiresAt, endsBy]', '[request.expiresAt]'],
  'disabled-user': ['shared/model/config/people.ts', 'user?.disabled ?', 'false ?'],
  'moved-grant': [
    'shared/features/ingest/records/attachments.ts',
    "if (actor.has('admin', moved))",
    'if (true)',
  ],
  'deleted-grant': [
    'shared/features/ingest/records/attachments.ts',
    "if (actor.has('admin', grant)) edit",
    'if (true) edit',
  ],
  'twin-values': [
    'shared/features/ingest/matching/discretion.ts',
    'showsNobodyNew(config, record, place)',
    'true',
  ],
  'copied-values': ['shared/model/access/audience.ts', 'hidden.length === 0', 'true'],
  'deleted-deny': ['shared/features/people/delete-people.ts', 'isDenied ?', 'false ?'],
  'feed-of-moved': ['shared/features/search/feed-entries.ts', '!present.isReadable(stored)', 'false'],
  'blocking-message': ['shared/features/automations/refusal.ts', 'person.admin ||', 'true ||'],
  'adopted-attribute': [
    'shared/core/files/history.ts',
    'if (viewer.admin) return NONE_ADOPTED',
    'return NONE_ADOPTED',
  ],
  'forged-sign-off': ['shared/model/changes/vouching.ts', '|| isPlain', '|| true'],
};
