import type { Status } from '../../../model/status.js';
import { grouped } from '../../../support/words.js';
import { addressOf, opened } from './address.js';

export type Child = Node | string | false | undefined;

const MARKS: Record<Status, string> = { passed: '✓', failed: '✕', skipped: '–' };

/** Strings become text nodes, which is what keeps users' text from ever being markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

export function mark(status: Status): HTMLElement {
  return element('span', { class: `mark ${status}`, role: 'img', 'aria-label': status }, MARKS[status]);
}

export function linkTo(id: string, attributes: Record<string, string>, ...children: Child[]): HTMLElement {
  return element('a', { ...attributes, href: addressOf({ at: id }) }, ...children);
}

export function anchor(id: string, name: string): HTMLElement {
  return linkTo(id, { class: 'anchor', 'aria-label': `Link to ${name}` });
}

export function badges(marks: readonly string[]): HTMLElement[] {
  return [...new Set(marks)].map((one) => element('span', { class: `badge ${one.replace(' ', '-')}` }, one));
}

export function withId(id: string, made: HTMLElement): HTMLElement {
  return Object.assign(made, { id });
}

/** A first page cannot hold all, so it starts with those that are wanted most. */
export function wantedFirst<Item>(
  items: readonly Item[],
  size: number,
  ...wishes: ((item: Item) => boolean)[]
): readonly Item[] {
  if (items.length <= size) return items;
  return [...new Set([...wishes.flatMap((wish) => items.filter(wish)), ...items])];
}

export function duration(ms: number): HTMLElement {
  const text = ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : ms >= 1 ? `${Math.round(ms)} ms` : '';
  return element('span', { class: 'time' }, text);
}

/** A disclosure whose content is made when it is first opened. */
export function disclosure(
  className: string,
  summary: Child[],
  isOpen: boolean,
  content: () => Child[],
  id?: string,
): HTMLElement {
  const details = element('details', { class: className }, element('summary', {}, ...summary));
  const fill = (): void => {
    if (details.open && details.childElementCount === 1)
      details.append(element('div', { class: 'content' }, ...content()));
  };
  details.open = opened.get(id ?? '') ?? isOpen;
  details.addEventListener('toggle', fill);
  if (id)
    details.firstChild?.addEventListener(
      'click',
      ({ target }) => target instanceof HTMLAnchorElement || opened.set(id, !details.open),
    );
  fill();
  return details;
}

/** Puts `items` into `parent` a page at a time, and gives the button that asks for the next page. */
export function paged<Item>(
  parent: HTMLElement,
  items: readonly Item[],
  size: number,
  render: (item: Item) => Node[],
): HTMLElement {
  const more = element('button', { class: 'more', type: 'button' });
  let shown = 0;
  const showPage = (): Node[] => {
    const nodes = items.slice(shown, (shown += size)).flatMap(render);
    parent.append(...nodes);
    more.textContent = `Show more (${grouped(Math.max(items.length - shown, 0))} left)`;
    more.hidden = shown >= items.length;
    return nodes;
  };
  more.addEventListener('click', () =>
    (showPage()[0] as HTMLElement | undefined)?.querySelector<HTMLElement>('button, summary')?.focus(),
  );
  showPage();
  return more;
}
