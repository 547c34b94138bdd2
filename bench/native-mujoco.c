// Steps a model in native MuJoCo, for native-mujoco.mjs.
// Arguments: the model, a file of doubles (qpos, qvel, then a row of controls for each tick), and the number of ticks.
// Each line of input is a number of laps, run from the start. The answer is their seconds.
// For 0 it is the qpos after each tick of one lap.
#include <mujoco/mujoco.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

// By default MuJoCo would print among the answers, and write a log file.
static void complain(const char *message) { fprintf(stderr, "MuJoCo: %s\n", message); }

static int fail(const char *message) {
  complain(message);
  return 1;
}

int main(int count, char **words) {
  if (count != 4) return fail("Give a model, a file of doubles and a number of ticks.");
  mju_user_warning = complain;
  char error[1000];
  mjModel *model = mj_loadXML(words[1], NULL, error, sizeof error);
  if (!model) return fail(error);
  mjData *data = mj_makeData(model);

  const int ticks = atoi(words[3]);
  const size_t size = model->nq + model->nv + (size_t)ticks * model->nu;
  double *start = malloc((size + 1) * sizeof(double));
  FILE *file = fopen(words[2], "rb");
  if (!file || fread(start, sizeof(double), size + 1, file) != size) return fail("The numbers do not fit the model.");
  const double *controls = start + model->nq + model->nv;

  printf("%s\n", mj_versionString());
  for (int laps; fflush(stdout) == 0 && scanf("%d", &laps) == 1;) {
    mj_resetData(model, data);
    mju_copy(data->qpos, start, model->nq);
    mju_copy(data->qvel, start + model->nq, model->nv);
    const double before = now();
    for (int tick = 0; tick < ticks * (laps > 0 ? laps : 1); tick++) {
      mju_copy(data->ctrl, controls + (tick % ticks) * model->nu, model->nu);
      mj_step(model, data);
      for (int i = 0; laps == 0 && i < model->nq; i++) printf("%.9g ", data->qpos[i]);
    }
    if (laps > 0) printf("%.9g", now() - before);
    printf("\n");
    if (data->warning[mjWARN_BADQACC].number > 0) return fail("The motion ran away.");
  }
  return 0;
}
