# yaml-language-server: $schema=../suite.schema.json
version: 1
name: crime-joins
title: Join strategies on the crime queries
generator: ../../datasets/crime

tables:
  crimes:
    file: Crime_Data_from_20*.csv # 2010 to 2019, 2020 to the present, or both
    header: true
    dateFormat: MM/dd/yyyy
    columns:
      dr_no: bigint
      date_rptd: date
      date_occ: date
      time_occ: int
      area: int
      area_name: string
      rpt_dist_no: int
      part_1_2: int
      crm_cd: int
      crm_cd_desc: string
      mocodes: string
      vict_age: int
      vict_sex: string
      vict_descent: string
      premis_cd: int
      premis_desc: string
      weapon_used_cd: int
      weapon_desc: string
      status: string
      status_desc: string
      crm_cd_1: int
      crm_cd_2: int
      crm_cd_3: int
      crm_cd_4: int
      location: string
      cross_street: string
      lat: double
      lon: double
  income:
    file: LA_income_2015.csv
    header: true
    columns: { zip_code: int, community: string, estimated_median_income: string }
  geocoding:
    file: revgecoding.csv
    header: true
    columns: { lat: double, lon: double, zipcode: string }
  stations:
    file: LAPD_Police_Stations.csv
    header: true
    columns:
      x: { type: double, min: -180, max: 180, means: a longitude } # some downloads give feet
      y: { type: double, min: -90, max: 90, means: a latitude }
      division: string
      prec: int

queries:
  q3-income-zips:
    title: Joining incomes with the geocoded ZIP codes
    params: { year: 2015 }
    ordered: true
    vary:
      hint.known_zips: &hints [broadcast, merge, shuffle_hash, shuffle_replicate_nl]
    variants:
      sql: { sql: ../crime/q3.sql, format: csv }
  q3-crimes-geocoding:
    title: Joining crimes with the geocoded places
    params: { year: 2015 }
    ordered: true
    vary: { hint.places: *hints }
    variants:
      sql: { sql: ../crime/q3.sql, format: csv }
  q3-chosen-zips:
    title: Joining located crimes with the six chosen ZIP codes
    params: { year: 2015 }
    ordered: true
    vary: { hint.chosen_zips: *hints }
    variants:
      sql: { sql: ../crime/q3.sql, format: csv }
  q4-responsible:
    title: Joining armed crimes with their responsible station
    ordered: true
    vary: { hint.stations: *hints }
    variants:
      sql: { sql: ../crime/q4_responsible_division.sql, format: csv }
  q4-nearest:
    title: Joining armed crimes with every station
    ordered: true
    vary: { hint.stations: *hints }
    inapplicable: &unequal
      - config: { hint.stations: [merge, shuffle_hash] }
        reason: this hint needs an equality, and the join has none
    variants:
      sql: { sql: ../crime/q4_nearest_division.sql, format: csv }
  q4-responsible-firearms:
    title: Joining firearm crimes with their responsible station
    ordered: true
    vary: { hint.stations: *hints }
    variants:
      sql: { sql: ../crime/q4_responsible_year.sql, format: csv, optional: true }
  q4-nearest-firearms:
    title: Joining firearm crimes with every station
    ordered: true
    vary: { hint.stations: *hints }
    inapplicable: *unequal
    variants:
      sql: { sql: ../crime/q4_nearest_year.sql, format: csv, optional: true }

measure: { timeout: 5m }
