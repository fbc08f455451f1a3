-- The history is derived in two stages, and each is left out while what it reads stays the same.
alter table internal.derivation add column orders_digest text;
alter table internal.derivation add column lives_digest text;
