import type { Reasoned } from '../../model/modifiers.js';
import type { Lifetime } from '../../runner/lifetimes/lifetime.js';

function nameOf({ owner }: Lifetime): string {
  return (owner.info as { name: string }).name;
}

/** What a feature needs to know of the steps before it, if it or a spec around it is `.stepwise()`. */
export class StepsSoFar {
  readonly #lifetime: Lifetime;
  #failedRow: string | undefined;
  #nextRow = 0;
  #lacksRows = false;

  constructor(lifetime: Lifetime) {
    this.#lifetime = lifetime;
  }

  /** Its rows start over. */
  restart(): void {
    [this.#failedRow, this.#nextRow, this.#lacksRows] = [undefined, 0, false];
  }

  /** The row has had its turn, also if that was to be skipped. */
  reached(index: number): void {
    this.#lacksRows ||= index > this.#nextRow;
    this.#nextRow = index + 1;
    this.#lifetime.noteReached();
  }

  rowFailed(name: string): void {
    this.#failedRow ??= name;
  }

  get skip(): Reasoned | undefined {
    const after = (name: string): Reasoned => ({ reason: `An earlier step failed: ${name}` });
    if (this.#failedRow !== undefined && this.#lifetime.owner.modifiers?.stepwise) return after(this.#failedRow);
    for (let child = this.#lifetime; child.parent; child = child.parent) {
      const { failedChild, owner } = child.parent;
      if (failedChild && failedChild !== child && owner.modifiers?.stepwise) return after(nameOf(failedChild));
    }
    return undefined;
  }

  /** For a failure's message: the earlier step that the selection of tests left out, if there is one. */
  get omission(): string | undefined {
    const say = (what: string, whole: Lifetime): string =>
      `"${nameOf(whole)}" is stepwise, but this run left out ${what}. If this step needs it, run all of "${nameOf(whole)}".`;
    for (let child = this.#lifetime; child.parent; child = child.parent) {
      const omitted = child.parent.owner.modifiers?.stepwise && child.parent.unreachedBefore(child);
      if (omitted) return say(`its earlier step "${nameOf(omitted)}"`, child.parent);
    }
    return this.#lacksRows && this.#lifetime.owner.modifiers?.stepwise
      ? say('an earlier row', this.#lifetime)
      : undefined;
  }
}
