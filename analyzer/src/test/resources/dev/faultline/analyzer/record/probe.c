// Tells what a program can find out about its surroundings. The first argument picks a part.
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void show_file(const char *path) {
  char text[4096];
  int fd = open(path, O_RDONLY);
  ssize_t length = read(fd, text, sizeof text);
  close(fd);
  for (ssize_t i = 0; i < length; i++) putchar(text[i] ? text[i] : '|');
  putchar('\n');
}

static int show_state(char **argv) {
  printf("descriptors");
  for (int fd = 0; fd < 300; fd++) {
    if (fcntl(fd, F_GETFD) >= 0) printf(" %d", fd);
  }
  printf("\nargv");
  for (; *argv; argv++) printf(" [%s]", *argv);
  putchar('\n');
  show_file("/proc/self/cmdline");
  // The shell sets _ to the command that it runs, as it does for `time`.
  for (char **entry = environ; *entry; entry++) {
    if (strncmp(*entry, "_=", 2) != 0) puts(*entry);
  }
  sigset_t mask;
  sigprocmask(SIG_BLOCK, NULL, &mask);
  for (int signal = 1; signal < SIGRTMAX; signal++) {
    struct sigaction action = {0};
    sigaction(signal, NULL, &action);
    if (action.sa_handler == SIG_IGN) printf("ignored %d\n", signal);
    if (sigismember(&mask, signal)) printf("blocked %d\n", signal);
  }
  for (int resource = 0; resource < RLIMIT_NLIMITS; resource++) {
    struct rlimit limit;
    getrlimit(resource, &limit);
    printf("limit %d: %lu %lu\n", resource, limit.rlim_cur, limit.rlim_max);
  }
  printf("umask %o, nice %d, children %d\n", umask(0), nice(0), waitpid(-1, NULL, WNOHANG));
  return 0;
}

static int use_files(int count) {
  struct rlimit limit;
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = count;
  int fd = setrlimit(RLIMIT_NOFILE, &limit), last = -1;
  while (fd >= 0) last = fd, fd = open("/dev/null", O_RDONLY);
  printf("last descriptor %d\n", last);
  return 0;
}

static volatile sig_atomic_t got[NSIG];

static void note(int signal) {
  got[signal]++;
  dprintf(STDOUT_FILENO, "got %d\n", signal);
}

// Reports each signal, until SIGRTMIN comes.
static int hear(void) {
  sigset_t all, none;
  sigfillset(&all);
  sigemptyset(&none);
  sigprocmask(SIG_BLOCK, &all, NULL);
  int heard[] = {SIGHUP, SIGINT, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGTERM, SIGWINCH, SIGRTMIN};
  for (size_t i = 0; i < sizeof heard / sizeof *heard; i++) {
    sigaction(heard[i], &(struct sigaction){.sa_handler = note, .sa_mask = all}, NULL);
  }
  dprintf(STDOUT_FILENO, "ready\n");
  while (!got[SIGRTMIN]) sigsuspend(&none);
  return 0;
}

// Says its process id, and then reads a line, or spins until the file "go" exists.
static int wait_for_go(int spin) {
  dprintf(STDOUT_FILENO, "%d\n", getpid());
  while (spin && access("go", F_OK) != 0) {
    for (volatile int i = 0; i < 100000; i++) continue;
  }
  char byte;
  return spin || read(STDIN_FILENO, &byte, 1) == 1 ? 7 : 1;
}

// Runs a command, and tells an exit from a death, which a shell does not.
static int show_end(char **command) {
  int status;
  if (fork() == 0) _exit(execvp(command[0], command));
  wait(&status);
  printf("%s %d\n", WIFSIGNALED(status) ? "signal" : "exit",
         WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
  return 0;
}

int main(int argc, char **argv) {
  const char *part = argc > 1 ? argv[1] : "";
  if (!strcmp(part, "state")) return show_state(argv);
  if (!strcmp(part, "name")) return show_file("/proc/self/comm"), 0;
  if (!strcmp(part, "exec")) return execv(argv[2], argv + 3);
  if (!strcmp(part, "files")) return use_files(atoi(argv[2]));
  if (!strcmp(part, "hear")) return hear();
  if (!strcmp(part, "read") || !strcmp(part, "spin")) return wait_for_go(*part == 's');
  if (!strcmp(part, "end")) return show_end(argv + 2);
  return 2;
}
