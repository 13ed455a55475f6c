// What the API loads on demand, since it brings templates, calendars and every type of step with it.
export { decide, reassign } from './approvals/decide.ts';
export { withdrawApprovalOf } from './approvals/lifecycle.ts';
export { getApproval, listApprovals } from './approvals/read.ts';
export { explain, nextTimes } from './explain.ts';
export { withdrawRequest } from './requests/lifecycle.ts';
export { deleteAutomation, putAutomation, rotateWebhook } from './save.ts';
export { listActions, runByHand } from './triggers/manual.ts';
export { requireValid } from './validate.ts';
