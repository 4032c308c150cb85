# yaml-language-server: $schema=../suite.schema.json
version: 1
name: crime
title: Crime in Los Angeles, by API
generator: ../../datasets/crime
imports: [., ../common]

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
  q1:
    title: The three worst months of each year
    ordered: true
    variants:
      dataframe: { dataframe: q1_dataframe.py, format: csv }
      sql: { sql: q1.sql, format: csv }
      dataframe-inferred: { dataframe: q1_dataframe.py, inferSchema: true, optional: true }
      sql-inferred: { sql: q1.sql, inferSchema: true, optional: true }
  q2:
    title: Street crime by part of the day
    ordered: true
    variants:
      rdd: { rdd: q2_rdd.py }
      dataframe: { dataframe: q2_dataframe.py, format: csv }
      sql: { sql: q2.sql, format: csv }
      dataframe-inferred: { dataframe: q2_dataframe.py, inferSchema: true, optional: true }
      sql-inferred: { sql: q2.sql, inferSchema: true, optional: true }
  q3:
    title: Victims' descent in the richest and poorest ZIP codes
    params: { year: 2015 }
    ordered: true
    variants:
      dataframe: { dataframe: q3_dataframe.py, format: csv }
      sql: { sql: q3.sql, format: csv }
  q4-responsible-year:
    title: Distance of firearm crimes to the responsible station, by year
    ordered: true
    variants:
      dataframe: { dataframe: q4_responsible_year_dataframe.py, format: csv }
      dataframe-udf: { dataframe: q4_responsible_year_udf.py, format: csv }
      sql: { sql: q4_responsible_year.sql, format: csv }
      sql-udf:
        dataframe: study/q4_responsible_year_sql.py
        format: csv
        tables: [crimes, stations]
        optional: true
  q4-responsible-division:
    title: Distance of armed crimes to the responsible station, by division
    ordered: true
    variants:
      dataframe: { dataframe: q4_responsible_division_dataframe.py, format: csv }
      dataframe-udf: { dataframe: q4_responsible_division_udf.py, format: csv }
      sql: { sql: q4_responsible_division.sql, format: csv }
      sql-udf:
        dataframe: study/q4_responsible_division_sql.py
        format: csv
        tables: [crimes, stations]
        optional: true
  q4-nearest-year:
    title: Distance of firearm crimes to the nearest station, by year
    ordered: true
    variants:
      dataframe: { dataframe: q4_nearest_year_dataframe.py, format: csv }
      dataframe-udf: { dataframe: q4_nearest_year_udf.py, format: csv }
      sql: { sql: q4_nearest_year.sql, format: csv }
      sql-udf:
        dataframe: study/q4_nearest_year_sql.py
        format: csv
        tables: [crimes, stations]
        optional: true
  q4-nearest-division:
    title: Distance of armed crimes to the nearest station, by division
    ordered: true
    variants:
      dataframe: { dataframe: q4_nearest_division_dataframe.py, format: csv }
      dataframe-udf: { dataframe: q4_nearest_division_udf.py, format: csv }
      sql: { sql: q4_nearest_division.sql, format: csv }
      sql-udf:
        dataframe: study/q4_nearest_division_sql.py
        format: csv
        tables: [crimes, stations]
        optional: true
