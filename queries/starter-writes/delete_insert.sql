MERGE INTO target USING changes ON target.id = changes.id
WHEN MATCHED THEN DELETE;

INSERT INTO target SELECT * FROM changes;
