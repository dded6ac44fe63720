/** The built-in conventions that `conventions.remove` can turn off. */
export const CONVENTION_NAMES = [
  'backingField',
  'keyDiscovery',
  'inverseDiscovery',
  'foreignKeyDiscovery',
  'foreignKeyFacets',
  'requiredFromType',
  'discriminatorLength',
  'keyGeneration',
  'cascadeDelete',
  'foreignKeyIndex',
  'tableNameFromSet',
] as const;

/** The name of a built-in convention. */
export type ConventionName = (typeof CONVENTION_NAMES)[number];
