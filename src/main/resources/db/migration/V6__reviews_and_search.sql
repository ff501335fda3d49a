-- Every reader's review, as JSON. While it is null, the reviewed_ columns hold the only one.
alter table study_progress add column reviews varchar(1000000);

-- What the list's search looks in, without case or accents. It is null until the node has filled it.
alter table study add column search_text varchar(4000);
