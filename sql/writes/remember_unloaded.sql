insert into internal.unloaded values ($sha256)
