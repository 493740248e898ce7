cat >check.c <<'SOURCE'
#include <sqlite3.h>
int main(void) {
  sqlite3 *db;
  sqlite3_stmt *query;
  if (sqlite3_open("check.db", &db) || sqlite3_exec(db, "create table t(n); insert into t values (20), (22)", 0, 0, 0)) return 1;
  if (sqlite3_prepare_v2(db, "select sum(n) from t", -1, &query, 0) || sqlite3_step(query) != SQLITE_ROW) return 2;
  return sqlite3_column_int(query, 0) != 42;
}
SOURCE
cc check.c -o "check$exeext" -lsqlite3
run_target ./check
