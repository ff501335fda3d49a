-- The size of a study's files, for retention; -1 until it has been measured.
alter table study_progress add column stored_bytes bigint default -1 not null;
create index study_progress_by_state on study_progress (state);
create index study_progress_by_size on study_progress (stored_bytes);

-- Deliveries that are already waiting get their full patience from now.
alter table delivery add column created_at timestamp with time zone default current_timestamp not null;
alter table delivery add column commitment_uid varchar(64) default '' not null;
create index delivery_by_state on delivery (state);
create index delivery_by_commitment on delivery (commitment_uid);

-- Deleting a study checks these references for each of its instances.
create index delivery_of_instance on delivery (instance_id);
create index revision_object_of_instance on revision_object (instance_id);
