-- Every kind of object that pg_dump writes and a model can hold, and the ways in which they lean on each other.
set check_function_bodies = off;
create schema tools;
create schema "Sea Log";
create schema spare;
comment on schema spare is 'Holds nothing.';
comment on schema public is 'The marina''s.';
create extension citext with schema tools;
create extension btree_gist;
create extension file_fdw;
comment on extension citext is 'For addresses.';

-- Types
create collation tools.plain (provider = libc, locale = 'C');
create collation bytes from "C";
create type rig as enum ('sloop', 'ketch');
comment on type rig is 'How the sails are set.';
create function is_code(text) returns boolean language sql immutable as $$ select $1 ~ '^[A-Z]\w*$' $$;
create domain code as varchar(8) collate tools.plain default 'NEW' not null constraint well_formed check (is_code(value));
create domain tools.short_code as code check (length(value) < 5);
create domain knots as numeric constraint measured not null;
alter domain knots add constraint slow check (value < 60) not valid;
comment on domain code is 'Capitals first.';
comment on constraint well_formed on domain code is 'See is_code.';
create type spot as (lat double precision, lon double precision, label text collate "C", rig rig);
comment on column spot.lat is 'Degrees north.';
create type depths as range (subtype = double precision, subtype_diff = float8mi, multirange_type_name = soundings);
create function spot_of(text) returns spot language sql immutable return row(0, 0, $1, null)::spot;
create cast (text as spot) with function spot_of(text) as implicit;
comment on cast (text as spot) is 'By its label.';
create conversion latin for 'LATIN1' to 'UTF8' from iso8859_1_to_utf8;

-- Operators and aggregates
create function north_of(spot, spot) returns boolean immutable return $1.lat > $2.lat;
create function south_of(spot, spot) returns boolean immutable return $1.lat < $2.lat;
create function level_with(spot, spot) returns boolean immutable return $1.lat = $2.lat;
create function by_latitude(spot, spot) returns integer immutable return sign($1.lat - $2.lat)::integer;
create operator >>> (function = north_of, leftarg = spot, rightarg = spot, commutator = <<<, restrict = scalargtsel);
create operator <<< (function = south_of, leftarg = spot, rightarg = spot, commutator = >>>);
create operator === (function = level_with, leftarg = spot, rightarg = spot);
create operator tools.!! (function = is_code, rightarg = text);
comment on operator tools.!! (none, text) is 'Is it a code?';
create operator class latitude_ops for type spot using btree as
  operator 1 <<<, operator 3 ===, operator 5 >>>, function 1 by_latitude(spot, spot);
create operator family loose_ops using btree;
alter operator family loose_ops using btree add operator 1 < (integer, bigint), function 1 (integer, bigint) btint48cmp(integer, bigint);
create function joined(text, text) returns text language sql immutable as 'select concat_ws($q$, $q$, $1, $2)';
create aggregate listing(text) (sfunc = joined, stype = text, initcond = '', parallel = safe);
create aggregate tally(*) (sfunc = int8inc, stype = bigint, initcond = 0, msfunc = int8inc, minvfunc = int8dec, mstype = bigint, minitcond = 0);
create aggregate middle(double precision order by anyelement) (
  sfunc = ordered_set_transition, stype = internal, finalfunc = percentile_disc_final, finalfunc_extra);
comment on aggregate tally(*) is 'Counts.';
create access method pile type table handler heap_tableam_handler;
create trusted language plain_pl handler plpgsql_call_handler inline plpgsql_inline_handler validator plpgsql_validator;

-- Text search
create text search parser words (start = prsd_start, gettoken = prsd_nexttoken, "end" = prsd_end, lextypes = prsd_lextype);
create text search template bare (init = dsimple_init, lexize = dsimple_lexize);
create text search dictionary tools.nautical (template = bare, stopwords = english);
create text search configuration nautical (parser = words);
alter text search configuration nautical add mapping for asciiword, word with tools.nautical, english_stem;
alter text search configuration nautical add mapping for uint with simple;

-- Tables
create sequence tickets as integer start 500 increment 5 cache 20 cycle;
create unlogged sequence scratch_numbers;
comment on sequence tickets is 'Shared.';
create table area (name text not null, id serial primary key, code code unique, parent integer references area on update cascade);
create table languages (language_id bigserial primary key, name tools.citext not null unique, codes code[]);
create table skippers (
  id bigint generated always as identity (start 1000 increment 10 cache 5 sequence name skipper_numbers) primary key,
  email varchar(80) constraint has_email not null unique,
  alias text collate tools.plain unique nulls not distinct deferrable initially deferred,
  area integer references area deferrable,
  language_id bigint not null references languages,
  original_language_id bigint references languages on update restrict on delete set null,
  state varchar(10) not null default 'new' check (state in ('new', 'old')),
  age integer check (age between 1 and 120 and age <> 13),
  ticket integer default nextval('tickets'),
  member_until timestamptz not null default 'infinity',
  initial text generated always as (left(email, 1)) virtual,
  words tsvector not null,
  changed_at timestamptz not null,
  badge code
) with (fillfactor = 80, toast.autovacuum_enabled = false);
create table boats (
  id integer not null,
  skipper_id bigint not null,
  name text not null,
  at spot,
  draught soundings,
  speed knots,
  notes text compression pglz,
  found tsvector generated always as (to_tsvector('nautical', name)) stored,
  constraint boats_pk primary key (id) include (name) with (fillfactor = 70),
  constraint named check (name <> '') no inherit
);
create sequence boat_numbers owned by boats.id;
create sequence boat_spares owned by boats.name;
alter table boats alter id set default nextval('boat_numbers'), alter notes set storage external, alter name set statistics 500,
  alter name set (n_distinct = 20), replica identity full,
  add foreign key (skipper_id) references skippers match full on delete set default,
  add constraint short check (length(name) < 50) not valid;
create unique index boats_name on boats (name);
create index boats_lower on boats (lower(name) text_pattern_ops desc nulls last, id) include (speed) with (fillfactor = 50) where name is not null;
create index boats_at on boats (at latitude_ops);
create index boats_found on boats using gin (found) with (fastupdate = off);
create index skippers_new on skippers (email) where state in ('new', 'odd') and (age > 1 and age < 5);
alter index boats_lower alter column 1 set statistics 200;
alter table boats cluster on boats_name;
create statistics tools.boat_stats (dependencies) on id, name from boats;
alter statistics tools.boat_stats set statistics 50;
comment on table boats is 'One a hull. */';
comment on column boats.name is E'On the stern,\nwith a \\ perhaps.';
comment on index boats_name is 'For moorings.';
comment on constraint boats_pk on boats is 'The key.';
comment on constraint skippers_area_fkey on skippers is 'Home waters.';
comment on statistics tools.boat_stats is 'Alike.';

create table moorings (
  boat_name text not null references boats (name) on update cascade,
  pier integer not null,
  during tstzrange not null,
  skipper_alias_email varchar(80) references skippers (email),
  primary key (pier, boat_name) deferrable,
  exclude using gist (pier with =, during with &&) where (pier > 0) deferrable initially deferred,
  constraint apart exclude using btree (boat_name with =) with (fillfactor = 60)
);
create table piers (quay integer, number integer, spare integer unique, primary key (quay, number));
alter table piers add constraint again unique (quay, number), replica identity using index piers_pkey;
create table lamps (id integer primary key, number integer, quay integer not null, spare integer references piers (spare),
  foreign key (number, quay) references piers (number, quay) on delete set null (number));
alter table lamps add constraint unchecked foreign key (id) references area not valid, add constraint hoped check (id > 0) not enforced;
create table gauges (pier integer not null unique);
create table fees (id integer primary key references fees, gauge integer references gauges (pier),
  area_id integer not null references area on delete set null, constraint once_more foreign key (area_id) references area);
create table blanks ();
create table crews (skipper_id bigint references skippers on update cascade, area_id integer references area, primary key (area_id, skipper_id));
create unlogged table pings (id serial primary key, at timestamptz) using pile;
create unlogged table pongs (ping_id integer references pings);
create table buoys of spot (lat with options not null, label with options default 'buoy');
create table wrecks (id serial primary key, was boats, near buoys[]);

create table vessels (id serial primary key, name text default 'none' check (name <> ''), tons integer);
create table tugs (pull integer not null default 1, primary key (id), area_id integer references area) inherits (vessels);
alter table only tugs alter name set default 'tug', alter tons set not null;
create index on tugs (pull);
comment on column tugs.pull is 'In tons.';

-- Partitions
create table "Sea Log".entries (
  id bigint generated by default as identity,
  day date not null,
  area_id integer not null references area,
  text text default '' check (text <> 'x'),
  primary key (id, day)
) partition by range (day);
create index entries_text on "Sea Log".entries (lower(text));
create index entries_area on "Sea Log".entries (area_id);
create index entries_area_again on "Sea Log".entries (area_id) where area_id > 1;
create table "Sea Log".entries_2025 partition of "Sea Log".entries for values from (minvalue) to ('2026-01-01');
create table "Sea Log".entries_2026 partition of "Sea Log".entries for values from ('2026-01-01') to ('2027-01-01') partition by hash (id);
create table tools.entries_even partition of "Sea Log".entries_2026 for values with (modulus 2, remainder 0) with (fillfactor = 90);
create table entries_odd (id bigint not null, day date not null, area_id integer not null, text text, constraint entries_text_check check (text <> 'x'));
alter table "Sea Log".entries_2026 attach partition entries_odd for values with (modulus 2, remainder 1);
create table "Sea Log".others (text text not null constraint entries_text_check check (text <> 'x'), day date not null,
  area_id integer constraint somewhere not null, id bigint not null, constraint others_key primary key (id, day), check (id > 0));
alter table "Sea Log".entries attach partition "Sea Log".others default;
alter index "Sea Log".entries_2025_area_id_idx rename to early_areas;
create index own_index on "Sea Log".entries_2025 (text);
alter table "Sea Log".entries_2025 add foreign key (id) references skippers;
create index half_done on only "Sea Log".entries (text);
alter index "Sea Log".half_done attach partition "Sea Log".own_index;
comment on table "Sea Log".entries_2025 is 'Old.';
create table remarks (entry_id bigint, day date, foreign key (entry_id, day) references "Sea Log".entries);

-- Functions and tables that depend on each other
create table logs (id integer primary key, line text);
create function next_log() returns integer begin atomic select coalesce(max(id), 0) + 1 from logs; end;
create function is_tidy(log logs) returns boolean language sql immutable as 'select log.line <> ''''';
alter table logs alter id set default next_log(), add constraint tidy check (is_tidy(logs));
create function all_logs(out id integer, variadic ids integer[] default '{}') returns setof integer
  language sql stable security definer set search_path = public cost 5 rows 3 as 'select id from latest';
create function ping(n integer) returns integer language plpgsql as $$ begin return pong(n); end $$;
create function pong(n integer) returns integer language plpgsql as $body$ begin perform '$$ ${x} `'; return ping(n); end $body$;
create function ping(n text) returns integer return ping(n::integer);
create procedure sweep(inout swept integer default 0) language sql begin atomic delete from logs where line = ''; select 1; end;
comment on function ping(text) is 'By its text.';
comment on procedure sweep is 'Tidies.';

-- Views
create view latest with (security_barrier) as select id, line from logs where id > 0 with local check option;
alter view latest alter line set default 'blank';
create view a_summary as select b.id, b.name as latest, listing(l.line), b.at >>> 'x'::text as is_north
  from boats b, latest l where b.notes::varchar in ('a', 'b') group by b.id;
create view tools.old_skippers as select id, email from skippers where state in ('old', 'older') and age between 60 and 99;
create materialized view tallies as select tally(*), ping(1) is null as never from logs where false group by id;
create materialized view later with (fillfactor = 50) as select * from a_summary with no data;
create unique index on later (id);
create view loops as select 1 as n;
create function doubled(loops) returns integer return $1.n * 2;
create or replace view loops as select 1 as n where doubled(null::loops) is null;
comment on view latest is 'The newest.';
comment on view loops is 'Circular.';
comment on column latest.line is 'As written.';
comment on materialized view later is 'Filled at night.';

-- Triggers, rules and policies
create function touch() returns trigger language plpgsql as $$
begin
  new.changed_at := now();
  new.email := lower(new.email);
  return new;
end $$;
create function nothing() returns trigger language plpgsql as 'begin return new; end';
create trigger touch before insert or update on skippers for each row execute function touch();
create trigger words before insert or update on skippers for each row execute function tsvector_update_trigger(words, 'pg_catalog.english', email);
create trigger "Watch It" after update of name, notes on boats for each row when (old.name is distinct from new.name) execute function nothing('a', 'b c');
create trigger counted after insert on boats referencing new table as added for each statement execute function nothing();
create constraint trigger late after insert on boats deferrable initially deferred for each row execute function nothing();
create constraint trigger linked after delete on boats from area for each row execute function nothing();
create trigger written instead of insert on latest for each row execute function nothing();
create trigger logged before insert on "Sea Log".entries for each row execute function nothing();
create trigger own before delete on entries_odd for each row execute function nothing();
alter table boats disable trigger counted, enable always trigger late;
alter table entries_odd disable trigger logged;
comment on trigger touch on skippers is 'Stamps.';
create rule kept as on delete to logs where old.id = 1 do instead nothing;
create rule noted as on update to logs do also (notify logs; insert into pings (at) values (now()));
alter table logs disable rule noted;
comment on rule kept on logs is 'The first stays.';
alter table boats enable row level security, force row level security;
alter table lamps force row level security;
alter table entries_odd enable row level security;
create policy own on boats to pg_monitor, pg_read_all_data using (skipper_id in (select id from tools.old_skippers)) with check (true);
create policy "No Wrecks" on boats as restrictive for select using (not exists (select from wrecks w where w.id = boats.id));
create policy blank on entries_odd;
comment on policy own on boats is 'Their own.';

-- The database as a whole
create foreign data wrapper nowhere options (debug 'true');
create server files type 'disk' version '1' foreign data wrapper file_fdw;
create foreign table tides (height real options (force_null 'true') not null, at timestamptz) server files options (filename 'tides.csv', format 'csv');
comment on foreign table tides is 'From the harbour master.';
create publication everything for all tables with (publish = 'insert');
create publication some_of_it for table logs (id) where (id > 5) with (publish_via_partition_root, publish = 'insert');
create publication spares for tables in schema spare;
create function on_ddl() returns event_trigger language plpgsql as 'begin end';
create event trigger watched on ddl_command_end when tag in ('CREATE TABLE', 'DROP TABLE') execute function on_ddl();
alter event trigger watched enable replica;
comment on event trigger watched is 'Only on replicas.';
