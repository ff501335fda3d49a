-- When the study's quiet period ends, and how often its analysis has begun before that since it was last at rest.
alter table study_progress add column due_at_millis bigint default 0 not null;
alter table study_progress add column early_starts int default 0 not null;
