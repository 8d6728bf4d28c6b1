// The target is the spec, feature, row or test that the URL names.

/** Returns `undefined` if the target has not been drawn. */
export function findTarget(id: string): HTMLElement | undefined {
  const found = id === '' ? null : document.getElementById(id);
  return found?.closest('main') ? found : undefined;
}

/** Takes the highlight off the last target, and gives the highlight and the focus to the new one. */
export function highlight(target: HTMLElement | undefined): void {
  document.querySelector('.target')?.classList.remove('target');
  if (!target) return;
  target.classList.add('target');
  target.setAttribute('tabindex', '-1');
  target.focus({ preventScroll: true });
}

/** Opens the target, and the card around it. It clicks as a reader would, so that the page remembers the state. */
export function openTarget(target: HTMLElement): void {
  target.closest('.card:not([open])')?.querySelector('summary')?.click();
  const isRow = target instanceof HTMLTableRowElement;
  if (isRow) target.querySelector<HTMLElement>('[aria-expanded="false"]')?.click();
}
