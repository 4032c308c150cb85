SELECT e.name, e.id, d.name AS department
FROM employees e
JOIN departments d ON d.id = e.department_id
