export const extraction = {};
