// Adds `line` and `tags` to the info object that listeners get for a feature or a spec. Both are getters: finding the line
// is slow, and tags can still be added after the object is made.

import type { Declared } from '../model/events.js';
import { type Modified, tagsOf } from '../model/modifiers.js';
import { defineHidden } from '../support/objects.js';
import type { Site } from '../support/site.js';

interface InfoSource {
  readonly site: Site;
  /** The feature or spec that the info describes. */
  readonly owner: Modified;
}

const SOURCE = Symbol('source');

interface HasSource {
  readonly [SOURCE]: InfoSource;
}

/** All info objects share these two functions, because an object with getter functions of its own is slow to create. */
const GETTERS: PropertyDescriptorMap = {
  line: {
    enumerable: true,
    get(this: HasSource) {
      return this[SOURCE].site.position?.line;
    },
  },
  tags: {
    enumerable: true,
    get(this: HasSource) {
      return tagsOf(this[SOURCE].owner);
    },
  },
};

type LineAndTags = Pick<Declared, 'line' | 'tags'>;

export function withLineAndTags<Info extends object>(info: Info, source: InfoSource): Info & LineAndTags {
  defineHidden(info, SOURCE, source);
  return Object.defineProperties(info, GETTERS) as Info & LineAndTags;
}
