import { green, red, scenarios } from '../support/run-mocha.js';

describe('thrown and notThrown', () => {
  const scenario = scenarios();
  const spec = (clause, body = 'throw boom;') =>
    `const boom = new RangeError('too far'); function Legacy() {} feature('f').when(async () => { ${body} }).then(${clause});`;

  for (const args of [
    '',
    'RangeError',
    'Error',
    'boom',
    "Error, 'far'",
    'Error, /^too/g',
    '() => RangeError',
    '() => boom',
    'undefined, /far/',
  ]) {
    scenario(`thrown(${args}) takes a RangeError`, spec(`thrown(${args})`), green);
    scenario(
      `thrown(${args}) fails if nothing is thrown`,
      spec(`thrown(${args})`, ''),
      red(/but nothing was thrown\.\n\nBlocks:\n {2}✓ when\n {2}✗ then/),
    );
  }
  scenario('takes an old-style class', spec('thrown(Legacy)', 'throw new Legacy();'), green);
  scenario('reads a thrown string as the message', spec("thrown(undefined, 'far')", "throw 'too far';"), green);
  scenario(
    'finds no message in a thrown number',
    spec("thrown(undefined, '42')", 'throw 42;'),
    red("with a message that includes '42'"),
  );
  scenario('takes a falsy value', spec('thrown()', 'throw undefined;'), green);
  scenario(
    'points out a function that was never called',
    spec('thrown()', 'return () => { throw boom; };'),
    red('The when gave a function'),
  );
  scenario(
    'survives a class whose own test throws',
    spec('thrown(class { static [Symbol.hasInstance]() { throw boom; } })'),
    red('Blocks:'),
  );
  scenario('notThrown passes', spec('notThrown()', ''), green);

  const REFUSED = [
    ['thrown(TypeError)', 'Expected TypeError, but the when threw:\n\n  RangeError: too far'],
    ["thrown(new RangeError('too far'))", /^Expected the very object RangeError: too far[^]*matches only itself/],
    ["thrown(Error, 'near')", "Expected Error with a message that includes 'near'"],
    ['thrown(Error, /^far/)', 'with a message that matches /^far/'],
    ['thrown(() => undefined)', 'Expected no exception, but the when threw'],
    ['notThrown()', 'Expected no exception, but the when threw'],
    ['() => true', /^too far/],
    ['thrown(undefined)', 'but got undefined. For any exception write thrown().'],
    ["thrown('too far')", "For a message write thrown(Error, 'too far')."],
    ['thrown(/far/)', 'For a message write thrown(Error, /far/).'],
    ['thrown(Error, 42)', 'must be a string or a RegExp, but is 42.'],
    ['thrown((error) => false)', 'must give an error class, or undefined for no exception, but gave false.'],
  ];
  for (const [clause, message] of REFUSED) scenario(`${clause} does not take it`, spec(clause), red(message));
});
