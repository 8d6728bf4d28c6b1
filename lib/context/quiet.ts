let depth = 0;

/** Runs `action` without its calls on doubles counting as interactions. */
export function quietly<T>(action: () => T): T {
  depth++;
  try {
    return action();
  } finally {
    depth--;
  }
}

export function isQuiet(): boolean {
  return depth > 0;
}
