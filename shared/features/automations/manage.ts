// What the API loads on demand, since it brings templates, calendars and every type of step with it.
export { decide, reassign } from './approvals/decide.ts';
export { withdrawApprovalOf } from './approvals/lifecycle.ts';
export { getApproval, listApprovals } from './approvals/read.ts';
export { warningsAboutFile } from './explanation/checks.ts';
export { explain } from './explanation/explain.ts';
export { withdrawRequest } from './requests/lifecycle.ts';
export { deleteAutomation, putAutomation, rotateWebhook } from './save.ts';
export { exampleOf } from './text/example.ts';
export { nextTimes } from './time/next-times.ts';
export { listActions, runByHand } from './triggers/manual.ts';
export { requireValid } from './validate.ts';
export { warningsAbout } from './warnings/index.ts';
