// build: gcc -O2 -g -pthread -Wl,--no-as-needed -lsqlite3
// SQLite: four connections on one WAL database.
#include <pthread.h>
#include <sqlite3.h>
#include <stdio.h>
#include <unistd.h>
static void *work(void *arg) {
  sqlite3 *db;
  sqlite3_open("../sample-traces/target/sq.tmp", &db);
  sqlite3_busy_timeout(db, 60000);
  sqlite3_exec(db, "pragma synchronous=off", 0, 0, 0);
  for (int i = 0; i < 100; i++) {
    char sql[100];
    snprintf(
        sql, sizeof sql,
        (long)arg < 2 ? "insert into t values(%d,'text')" : "select count(*) from t where a>%d", i);
    sqlite3_exec(db, sql, 0, 0, 0);
  }
  sqlite3_close(db);
  return 0;
}
int main(void) {
  unlink("../sample-traces/target/sq.tmp");
  sqlite3 *db;
  sqlite3_open("../sample-traces/target/sq.tmp", &db);
  sqlite3_exec(db, "pragma journal_mode=wal; create table t(a,b)", 0, 0, 0);
  pthread_t t[4];
  for (long i = 0; i < 4; i++) pthread_create(t + i, 0, work, (void *)i);
  for (int i = 0; i < 4; i++) pthread_join(t[i], 0);
  sqlite3_close(db);
}
