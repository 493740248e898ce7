seq 1000 | gzip >numbers.gz
seq 1000 | /usr/bin/bzip2 >numbers.bz2
for file in numbers.gz numbers.bz2; do
  [ "$(run_target pcre2grep -c '^(\d)\1\1$' "$file" | tr -d '\r')" = 9 ]
done
