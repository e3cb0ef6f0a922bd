/* The signals that end a session, the time-out among them. */
#ifndef APP_SIGNALS_H
#define APP_SIGNALS_H

/* A closed pipe or a quota is an error to report, and must not leave a file half made. */
void signals_ignore_failed_writes(void);

/* Does that, and takes over SIGINT, SIGTERM and SIGHUP, each of which then breaks off a blocking
 * call. So does SIGALRM, which comes after `timeout` seconds unless that is 0. */
void signals_take(double timeout);
void signals_cancel_timeout(void);

/* The first of them that has come, or 0. */
int signals_ending(void);

#endif
