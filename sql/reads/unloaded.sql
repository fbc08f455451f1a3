select sha256 from internal.unloaded where sha256 = $sha256
