// Finds out which test files reach which mutants. A file that never runs a mutant's code cannot kill it, and so need not run.

import { parse } from 'acorn';

/** The nodes that hold a list of statements, and the name of that list. */
const STATEMENT_LISTS = { Program: 'body', BlockStatement: 'body', SwitchCase: 'consequent' };

/**
 * Returns the bundle with a marker before the code of each mutant. The first time that a process passes a marker, it adds a line with
 * that mutant's index to `logFile`.
 */
export function withMarkers(bundle, mutants, logFile) {
  const program = parse(bundle, { ecmaVersion: 'latest', allowReturnOutsideFunction: true });
  const insertions = mutants.flatMap((mutant, index) => insertionsFor(program, mutant, `markReached(${index})`));

  let marked = bundle;
  for (const { offset, text } of insertions.toSorted((a, b) => b.offset - a.offset))
    marked = marked.slice(0, offset) + text + marked.slice(offset);
  return `"use strict";${markerFunction(logFile)}${marked}`;
}

/** It takes what it needs from Node at once, since a test may replace those functions. */
function markerFunction(logFile) {
  return `
    const markReached = (() => {
      const { openSync, writeSync } = require('node:fs');
      const log = openSync(${JSON.stringify(logFile)}, 'a');
      const isReached = {};
      return (index) => {
        if (isReached[index]) return;
        isReached[index] = true;
        writeSync(log, index + '\\n');
      };
    })();`;
}

/**
 * The marker goes before the innermost statement, or body of an arrow function, that holds the mutant. A marker around the mutant
 * itself could change what the code means, as it would take the `this` from a call.
 */
function insertionsFor(program, mutant, marker) {
  let insertions;
  let node = program;
  for (let child = childAround(node, mutant); child; child = childAround(node, mutant)) {
    const isStatement = node[STATEMENT_LISTS[node.type]]?.includes(child);
    // A function declaration is hoisted, so its code can run without its own statement being reached.
    if (isStatement && child.type !== 'FunctionDeclaration') insertions = [{ offset: child.start, text: `${marker};` }];
    if (node.type === 'ArrowFunctionExpression' && node.expression && child === node.body) {
      insertions = [
        { offset: child.start, text: `(${marker}, ` },
        { offset: child.end, text: ')' },
      ];
    }
    node = child;
  }

  const isWholeBlock = node.type === 'BlockStatement' && node.start === mutant.start;
  if (isWholeBlock) return [{ offset: node.start + 1, text: `${marker};` }];
  // What is in no statement, such as a default value of a parameter, counts as reached by every process that loads the bundle.
  return insertions ?? [{ offset: 0, text: `${marker};` }];
}

function childAround(node, { start, end }) {
  const children = Object.values(node).flat();
  return children.find((child) => typeof child?.type === 'string' && child.start <= start && end <= child.end);
}
