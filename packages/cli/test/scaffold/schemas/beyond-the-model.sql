-- Each table has something that no model can say.
create domain code as varchar(4) check (value <> '');
create type mood as enum ('up', 'down');
create domain good_mood as mood check (value = 'up');
create type pair as (a integer, b integer);

create table ports (id integer primary key, code code not null, alias text unique, mood good_mood default 'up', at pair, codes code[]);
create unique index ports_code on ports (code);
create index ports_lower on ports (lower(alias));

create table tides (height real not null, port_id integer not null unique);

create table visits (
  id integer not null,
  day date not null,
  port_code code not null references ports (code) on update cascade deferrable,
  port_alias text references ports (alias),
  tide integer references tides (port_id),
  primary key (id, day)
) partition by range (day);
create table visits_2026 partition of visits for values from ('2026-01-01') to ('2027-01-01');

create table fees (
  id integer primary key references fees,
  visit_id integer,
  visit_day date,
  port_id integer not null default 1 references ports on delete set default,
  other_port_id integer not null references ports on delete set null,
  foreign key (visit_day, visit_id) references visits (day, id),
  constraint once_more foreign key (port_id) references ports,
  constraint same_as_key unique (id) deferrable
);

create view port_codes as select id, code from ports;
create materialized view port_counts as select count(*) from ports;
create function touch() returns trigger language plpgsql as 'begin return new; end';
create trigger touched before update on ports for each row execute function touch();
