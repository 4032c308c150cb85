-- Some have no department, and some one that does not exist. Nobody works in department 7.
SELECT
    range::INTEGER AS id,
    pick(range, 60, ['Ada', 'Bo', 'Chloé', 'Dev', 'Ελένη', 'Femi', 'Gus', 'Hana', 'Iker', 'Jun'])
        || pick(range, 61, [' A.', ' B.', ' K.', ' M.', ' O''N.', ' T., Jr']) AS name,
    CASE WHEN range % 20 = 0 THEN NULL WHEN range % 29 = 0 THEN 9 ELSE 1 + below(range, 62, 6) END::INTEGER
        AS department_id
FROM range(1, 61)
