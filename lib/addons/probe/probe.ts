// `--probe=when` runs each passing iteration again without one of its `when`s, and doubts the checks that still pass.

import type { AddOn } from '../../mocha/add-on.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { askMain } from '../../mocha/workers/link.js';
import { warn } from '../../support/stderr.js';
import { formatNumber, indent, pluralize } from '../../support/words.js';
import { FeatureProbes, type Tallied, type WhenResult } from './feature-probes.js';

export const probe: AddOn = {
  options: {
    probe: { form: { pattern: /^when$/, example: '--probe=when' }, isKeptForRerun: true },
  },

  attach(run) {
    if (run.options['probe'] === undefined) return undefined;
    const features: FeatureProbes[] = [];
    const workerFindings: WhenResult[] = [];

    return {
      requests: {
        probed(findings: WhenResult[]) {
          workerFindings.push(...findings);
        },
      },

      featureStarting(feature) {
        const probes = new FeatureProbes(feature);
        features.push(probes);
        return probes;
      },

      async runEnded() {
        // Both lists are emptied, as Mocha may run the same suites again.
        const localFindings = features.splice(0).flatMap((probes) => probes.results());
        const findings = [...workerFindings.splice(0), ...localFindings];
        const hasLink = briefing().link !== undefined;
        // Without the plugin there is no link, so each file of a parallel run has a line of its own.
        if (run.role === 'worker' && hasLink) await askMain('probed', findings);
        else if (run.role !== 'main' || hasLink) warn([describeTally(findings), ...listUnjudged(findings)].join('\n'));
      },
    };
  },
};

function describeTally(findings: readonly WhenResult[]): string {
  const countOf = (wanted: Tallied): number => findings.filter(({ finding }) => finding === wanted).length;
  const shown: Tallied[] = ['noticed', 'using the result', 'idle'];
  if (countOf('undecided') > 0) shown.push('undecided');
  const counts = shown.map((finding) => `${formatNumber(countOf(finding))} ${finding}`).join(', ');
  const notProbed = countOf('not probed');
  return `Probed ${pluralize(findings.length - notProbed, 'when')}: ${counts}; ${formatNumber(notProbed)} not probed.`;
}

/** Returns a list for each reason. The lists are sorted, because workers finish in any order. */
function listUnjudged(findings: readonly WhenResult[]): string[] {
  const reasons = new Set(findings.map(({ whyUnjudged }) => whyUnjudged).filter((reason) => reason !== undefined));
  return [...reasons].toSorted().map((reason) => {
    const names = findings.filter(({ whyUnjudged }) => whyUnjudged === reason).map(({ name }) => name);
    names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    return indent(`Not judged, as ${reason}:\n${indent(names.join('\n'))}`);
  });
}
