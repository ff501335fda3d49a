-- What the list shows of a study's latest result. findings_key is null until the node has read that from its files.
alter table study_progress add column findings_key varchar(255);
alter table study_progress add column index_lesion varchar(255) default '' not null;
alter table study_progress add column index_volume_ml double precision;
alter table study_progress add column index_score double precision;
alter table study_progress add column warnings varchar(1000) default '' not null;

-- A review holds for as long as findings_key equals reviewed_findings.
alter table study_progress add column reviewed_findings varchar(255) default '' not null;
alter table study_progress add column reviewed_by varchar(1000) default '' not null;
alter table study_progress add column reviewed_at_millis bigint default 0 not null;
