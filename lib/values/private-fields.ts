import { Inspection } from '../support/inspection.js';
import { type Dictionary, isFunction } from '../support/kinds.js';

/** The `#private` data of an instance, for one whose getters may show only a part of it. Empty without an inspector. */
export function privateFieldsOf(instance: object): Dictionary {
  let inspection: Inspection | undefined;
  try {
    const session = (inspection = new Inspection());
    const fields = (session.propertiesOf(instance).privateProperties ?? []).map(
      ({ name, value }) => [name, session.fetch(value)] as const,
    );
    return Object.fromEntries(fields.filter(([, value]) => !isFunction(value)));
  } catch {
    return {};
  } finally {
    inspection?.close();
  }
}
