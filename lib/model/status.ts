/** How a block, an iteration or a test ended. */
export type Status = 'passed' | 'failed' | 'skipped';
