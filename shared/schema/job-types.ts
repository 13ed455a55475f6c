export const schemaJobs = {};
