delete from internal.unloaded where sha256 = $sha256
