/**
 * How a block, an iteration or a test ended.
 *
 * @example const marks: Record<Status, string> = { passed: '✓', failed: '✗', skipped: '-' };
 */
export type Status = 'passed' | 'failed' | 'skipped';
