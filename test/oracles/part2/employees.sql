SELECT employees.name, employees.id, departments.name
FROM employees, departments
WHERE department_id = departments.id
