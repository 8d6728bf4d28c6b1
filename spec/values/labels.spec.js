import { feature } from 'blockspec';

describe('labels', () => {
  const FILLED = [
    ['#name is #user.age.', 'Ada is 36.'],
    ['#name.toUpperCase() and #user.tags.length', 'ADA and 2'],
    ['#user', "{ age: 36, tags: [ 'a', 'b' ] }"],
    ['row #iterationIndex', 'row 0'],
    ['Array#push, bug #12, ##name', 'Array#push, bug #12, #name'],
    ['#tricky', '#name ##'],
    ['[#empty]', "['']"],
    ['#lines', 'a\\nb'],
    ['#name.json', 'Ada.json'],
    ['#hostile.value, #revoked', '#hostile.value, <Revoked Proxy>'],
    ['#toString #constructor', '#toString #constructor'],
    ['#größe', '1n'],
  ];
  const { proxy: revoked, revoke } = Proxy.revocable({}, {});
  revoke();
  const hostile = {
    get value() {
      throw new Error();
    },
  };
  const user = { age: 36, tags: ['a', 'b'] };
  const values = { name: 'Ada', user, tricky: '#name ##', empty: '', lines: 'a\nb', hostile, revoked, größe: 1n };

  for (const [template, filled] of FILLED) {
    feature(`fill ${template.replaceAll('#', '##')} in row #iterationIndex`)
      .where([values])
      .expect(template, (_vars, { block }) => block.label === filled && block.template === template);
  }
});
