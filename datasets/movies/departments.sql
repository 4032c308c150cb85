SELECT *
FROM (
    VALUES (1, 'Sales'), (2, 'Research, Development'), (3, 'Finance'), (4, 'Support'), (5, 'Legal'), (6, 'Design'),
        (7, 'Archive')
) AS departments(id, name)
