setup: [../random.sql, setup.sql]
files:
  Crime_Data_from_2010_to_2019.csv: { sql: crimes_2010.sql, header: true }
  Crime_Data_from_2020_to_Present.csv: { sql: crimes_2020.sql, header: true }
  LA_income_2015.csv: { sql: income.sql, header: true }
  revgecoding.csv: { sql: geocoding.sql, header: true }
  LAPD_Police_Stations.csv: { sql: stations.sql, header: true }
