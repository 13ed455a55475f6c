export const fileJobs = {};
