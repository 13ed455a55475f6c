/** A reason not to start that the user can mend. It is printed without a stack. */
export class CannotStart extends Error {}
