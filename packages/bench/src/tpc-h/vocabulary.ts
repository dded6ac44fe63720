// The values that the questions look for are those of TPC-H. The rest is filler with about the same spread.

const words = (text: string): string[] => text.split(' ');

export const REGIONS = ['AFRICA', 'AMERICA', 'ASIA', 'EUROPE', 'MIDDLE EAST'];

/** Five for each region, in the order of the regions. */
export const NATIONS = [
  ...words('ALGERIA ETHIOPIA KENYA MOROCCO MOZAMBIQUE ARGENTINA BRAZIL CANADA PERU CHILE'),
  ...words('CHINA INDIA INDONESIA JAPAN VIETNAM FRANCE GERMANY ROMANIA NORWAY SPAIN EGYPT IRAN IRAQ JORDAN'),
  'SAUDI ARABIA',
];

export const COLOURS = [...words('green forest'), ...Array.from({ length: 90 }, (_, n) => `shade${n}`)];
export const TYPE_PARTS = [
  words('STANDARD SMALL MEDIUM LARGE ECONOMY PROMO'),
  words('ANODIZED BURNISHED PLATED POLISHED BRUSHED'),
  words('TIN NICKEL BRASS STEEL COPPER'),
];
export const CONTAINER_PARTS = [words('SM LG MED JUMBO WRAP'), words('CASE BOX BAG JAR PKG PACK CAN DRUM')];
export const SEGMENTS = words('AUTOMOBILE BUILDING FURNITURE MACHINERY HOUSEHOLD');
export const PRIORITIES = ['1-URGENT', '2-HIGH', '3-MEDIUM', '4-NOT SPECIFIED', '5-LOW'];
export const INSTRUCTIONS = ['DELIVER IN PERSON', 'COLLECT COD', 'NONE', 'TAKE BACK RETURN'];
export const MODES = ['REG AIR', ...words('AIR RAIL SHIP TRUCK MAIL FOB')];
export const COMMENT_WORDS = [...words('special requests Customer Complaints'), ...COLOURS.slice(2, 30)];
