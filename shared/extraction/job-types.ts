export const extractionJobs = {};
