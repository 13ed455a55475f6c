export const automationJobs = {};
