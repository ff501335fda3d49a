-- One row: which data folder this database indexes, and a time that only a restore can lower.
create table archive_identity (
    id varchar(255) primary key,
    beat bigint not null
);

-- Null until the node has filled them from the study's files, which it does before it takes requests.
alter table study add column issuer_of_patient_id varchar(255);
alter table study add column patient_name_key varchar(600);
alter table study add column referring_physician_key varchar(600);

alter table study_progress alter column choice set data type varchar(1000000);
