// Small tables in which each row is there to catch one mistake.
import { stringify } from 'csv-stringify/sync';
import { scratch } from '../bench.js';

export const HARD_TITLE = `L'été "50%" \${env:HOME}, a\\b`;

const MOVIES = [
  // id, title, summary, year, duration, cost, revenue, popularity
  [10, 'Tied, with a larger id as a number', 'plain', 1995, 80, 5, 3_000_000_000, 1],
  [9, 'Tied "first", C:\\', 'ends in a backslash \\', 1995, 81.5, 5, 3_000_000_000, 1],
  [8, 'Richer, but no animation', '', 1995, '', 5, 4_000_000_000, 2],
  [7, 'No revenue', '\\"', 1995, 90, '', '', 3],
  [20, HARD_TITLE, 'one\ntwo\r\nthree\tfour\vfive\fsix', 2000, 90, 100, 2_500_000_000, 7.5],
  [100, HARD_TITLE, '  no\u00a0break   space\u2003wide ', 2000, 90, 200, 5_000_000_000, 7.5],
  [101, HARD_TITLE, ' \t ', 2000, 90, 0, 50, ''],
  [21, 'Two\nlines', '"quoted", and more', 2004, 90, 300, 100, 10.25],
  [22, 'Less popular, as a number', 'a b', 2004, 90, 300, 100, 9.5],
  [23, '', 'has no title', 2005, 90, 10, 15, 0.5],
  [24, 'Not popular', 'one', 2019, 90, 10, 0, 0],
  [25, 'No year', 'a b c', '', 90, 10, 20, 99],
  [26, 'Year nought', 'a b c', 0, 90, 10, 20, 99],
  [27, ' Padded ', 'after the last period', 2020, 90, 7, 9, 1e-6],
  [28, 'Last of the century', 'x', 1999, 90, 1, 1000, 4],
  [29, 'First year counted', 'x', 1996, 90, 9, 3, 4],
  [22, 'Less popular, as a number', 'its id is repeated', 2004, 90, 300, 100, 9],
];

const GENRES = {
  Animation: [10, 9, 9, 7, ''],
  Comedy: [8, 20, 100, 101, 21, 21, 22, 23, 24, 25, 27, 29, 999],
  Drama: [20, 20, 100, 101, 21, 23, 24, 25, 27, 28],
  'Unrated, "odd"': [26],
  '': [20],
};

const RATINGS = [
  // user, movie, rating: users 2 and 10 tie in Comedy, and the mean of user 3 is exactly 3
  ...[
    [2, 20, 5],
    [2, 100, 5],
    [2, 101, 5],
    [2, 22, 0.5],
    [2, 21, 0.5],
  ],
  ...[
    [10, 101, 1],
    [10, 24, 1],
    [10, 23, 4.5],
    [10, 20, 2],
    [10, 20, 2.5],
  ],
  ...[
    [3, 9, 2.5],
    [3, 10, 3.5],
    [3, 20, ''],
  ],
  ...Array.from({ length: 6 }, () => [4, 999, 4]),
  ...[
    ['', 20, 1],
    [5, '', 4],
    [6, 28, ''],
  ],
];

/** `release` is a year, or a timestamp whose year is another in UTC. */
export function hardMovies(release: 'year' | 'timestamp'): string {
  const written = (year: unknown) =>
    release === 'year' || year === '' ? year : `${String(year).padStart(4, '0')}-01-01T00:00:00.000+02:00`;
  return scratch({
    'movies.csv': stringify(MOVIES.map((row) => row.map((value, at) => (at === 3 ? written(value) : value)))),
    'movie_genres.csv': stringify(
      Object.entries(GENRES).flatMap(([genre, ids]) => ids.map((id) => [id, genre])),
    ),
    'ratings.csv': stringify(RATINGS.map((row, at) => [...row, 2_200_000_000 + at])),
    'employeesR.csv': '1,"Ann, ""A""",1\n2,Bo,1\n3,,2\n4,No department,\n5,Unknown department,9\n',
    'departmentsR.csv': '1,Sales\n1,Sales again\n2,\n,No id\n3,Empty\n',
  });
}

const CRIME_COLUMNS =
  `DR_NO,Date Rptd,DATE OCC,TIME OCC,AREA,AREA NAME,Rpt Dist No,Part 1-2,Crm Cd,Crm Cd Desc,Mocodes,Vict Age,Vict Sex,\
Vict Descent,Premis Cd,Premis Desc,Weapon Used Cd,Weapon Desc,Status,Status Desc,Crm Cd 1,Crm Cd 2,Crm Cd 3,Crm Cd 4,\
LOCATION,Cross Street,LAT,LON`.split(',');

/** The one crime of 2011 is at Los Angeles airport, and the station of its area at Nashville's. */
export const KNOWN_DISTANCE = { year: 2011, km: 2886.444 };

const CRIMES = [
  // reported, occurred, time, area, descent, premises, weapon, lat, lon
  ['01/02/2015', '12/01/2014', '0459', '01', 'W', 'STREET', '100', 34.1, -118.1],
  ['01/02/2015', '01/02/2015', '0500', '01', 'W', 'STREET', '199.0', 34.1, -118.1],
  ['01/02/2015', '01/02/2015', '0500', '01', 'W', 'STREET', '199.0', 34.1, -118.1],
  ['03/02/2015', '02/01/2015', '1159', '02', 'B', 'STREET', '200', 34.2, -118.2],
  ['04/02/2015', '10/01/2015', '1200', '02', 'H', 'STREET', '99', 34.3, -118.3],
  ['05/02/2015', '09/01/2015', '1659', '03', '-', 'STREET', '', 34.3, -118.3],
  ['05/02/2015', '11/01/2015', '1700', '03', 'A', 'STREET', '150', 34.4, -118.4],
  ['05/02/2015', '12/01/2015', '2059', '77', 'Z', 'STREET', '150', 34.5, -118.5],
  ['01/01/2016', '12/31/2015', '2100', '01', 'K', 'STREET', '150', 34.1, -118.1],
  ['06/06/2015', '', '', '01', '', 'STREET', '150', 34.6, -118.6],
  ['06/06/2015', '06/06/2016', '1', '', 'X', 'street', '150', 34.7, -118.7],
  ['06/06/2015', '06/06/2016', '830', '01', 'O', 'STREET, "SIDE"\nWALK', '150', 0, 0],
  ['06/06/2015', '06/06/2016', '830', '01', 'O', '', '150', '', ''],
  ['06/06/2015', '06/06/2016', '830', '04', 'O', 'PARK', '150', 34.6, -118.6],
  ['06/06/2015', '06/06/2017', '830', '01', 'O', 'PARK', '150', 0, -118.1],
  ['06/06/2011', '06/06/2011', '830', '09', 'O', 'PARK', '102', 33.94, -118.4],
  ['', '02/29/2020', '2359', '02', 'V', 'STREET', '400.0', 34.2, ''],
  ['01/13/2021', '01/13/2021', '1', '02', 'V', 'STREET', '101', 34.2, -118.2],
];

function crimeFile(rows: typeof CRIMES, header: string[]): string {
  const day = (date: unknown) => date && `${date} 12:00:00 AM`;
  const records = rows.map(([reported, occurred, time, area, descent, premises, weapon, lat, lon]) => ({
    ...{
      DR_NO: '001307355',
      'Date Rptd': day(reported),
      'DATE OCC': day(occurred),
      'TIME OCC': time,
      AREA: area,
    },
    ...{ 'Vict Descent': descent, 'Premis Desc': premises, 'Weapon Used Cd': weapon, LAT: lat, LON: lon },
  }));
  return stringify([header]) + stringify(records, { columns: CRIME_COLUMNS });
}

export function hardCrimes(): string {
  return scratch({
    'Crime_Data_from_2010_to_2019.csv': crimeFile(CRIMES.slice(0, -2), CRIME_COLUMNS.with(4, 'AREA ')),
    'Crime_Data_from_2020_to_Present.csv': crimeFile(CRIMES.slice(-2), CRIME_COLUMNS),
    // Ties for third place at both ends; 90008 is not geocoded, and 90009 is not in the city.
    'LA_income_2015.csv': stringify([
      ['Zip Code', 'Community', 'Estimated Median Income'],
      [90001, 'Los Angeles (Bel Air, "Estates")', '$100,000'],
      [90002, 'Los Angeles', '$99,000'],
      [90004, 'Los Angeles', '$50,000'],
      [90003, 'East Los Angeles', '$50,000'],
      [90005, 'Los Angeles', '$9,000'],
      [90006, 'Los Angeles', '$10,000'],
      [90007, 'Los Angeles', ''],
      [90008, 'Los Angeles', '$200,000'],
      [90009, 'Malibu', '$300,000'],
    ]),
    'revgecoding.csv': stringify([
      ['LAT', 'LON', 'ZIPcode'],
      [34.1, -118.1, '90001'],
      [34.1, -118.1, '90001-1234'],
      [34.2, -118.2, 'CA 90002'],
      [34.3, -118.3, '90003:90004'],
      [34.4, -118.4, '90004'],
      [34.5, -118.5, '90005'],
      [34.6, -118.6, '90006'],
      [34.7, -118.7, '90007'],
      [34.8, -118.8, '90009'],
      [0, 0, ''],
    ]),
    // Precincts 3 and 2 share a building, so they tie as the nearest.
    'LAPD_Police_Stations.csv': `\uFEFFX,Y,FID,DIVISION,LOCATION,PREC
-118.11,34.11,1,CENTRAL,,1
-118.35,34.35,2,ALPHA,,3
-118.35,34.35,3,"WEST, ""LA""",,2
,,4,NOWHERE,,4
-86.67,36.12,5,NASHVILLE,,9
`,
  });
}
