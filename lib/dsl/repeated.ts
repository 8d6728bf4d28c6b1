const firsts = new Map<string, { readonly value: unknown }>();
/** How often each loader has come by each path. */
const counts = new Map<string, number>();

/** The calls that led here, back to the top level of the module that is loading, and which loader runs that. */
function callPath(callee: (...args: never[]) => unknown): [path: string, loader: string] {
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder, callee);
  // tsx wraps a CommonJS module in one more function.
  const frames = String(holder.stack)
    .replace(/(\n +at <anonymous>.*)\n +at Object\.<anonymous>.*/, '$1')
    .split('\n')
    .slice(1);
  const end = frames.findIndex((frame) => frame.includes('node:'));
  const path = frames
    .slice(0, end === -1 ? undefined : end)
    .map((frame) => /([^\\/]*[\\/][^\\/]*:\d+):\d+\)?$/.exec(frame)?.[1])
    .join();
  return [path, frames[end]?.includes('modules/cjs') ? 'require' : 'import'];
}

/**
 * Under tsx, a module is loaded once as CommonJS and once as an ES module if specs of both kinds import it.
 * What the second load declares again must not be started or heard twice.
 */
export function unlessRepeated<T>(callee: (...args: never[]) => unknown, declare: () => T): T {
  const [path, loader] = callPath(callee);
  const count = counts.get(`${loader} ${path}`) ?? 0;
  const key = `${count} ${path}`;
  const first = firsts.get(key) ?? { value: declare() };
  counts.set(`${loader} ${path}`, count + 1);
  firsts.set(key, first);
  return first.value as T;
}
