-- No table changes. From this format on, a record holds what the guidelines ask of its work, and
-- members also lists the works that have, or have had, a format that not every work has.
SELECT 1;
