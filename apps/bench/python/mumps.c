/* MUMPS's C interface as plain functions, for libmumps.py. -DSINGLE gives single precision. */
#ifdef SINGLE
#include <smumps_c.h>
typedef float real;
#define mumps_c smumps_c
static SMUMPS_STRUC_C id;
#else
#include <dmumps_c.h>
typedef double real;
#define mumps_c dmumps_c
static DMUMPS_STRUC_C id;
#endif

#define USE_COMM_WORLD (-987654)

/* Every rank calls this, with the same job. Returns INFOG(1), which is negative after an error. */
int run(int job) {
  id.job = job;
  mumps_c(&id);
  return id.infog[0];
}

/* These come before the job that starts an instance. The first rank works like the others. */
void set_symmetry(int symmetry) {
  id.comm_fortran = USE_COMM_WORLD;
  id.par = 1;
  id.sym = symmetry;
}

void set_icntl(int k, int value) { id.icntl[k - 1] = value; }

void set_cntl(int k, double value) { id.cntl[k - 1] = value; }

/* Rows, columns and positions count from 1. */
void set_pattern(int n, long entries, int *rows, int *columns, int *positions) {
  id.n = n;
  id.nnz = entries;
  id.irn = rows;
  id.jcn = columns;
  id.perm_in = positions;
}

void set_values(real *values) { id.a = values; }

void set_right_hand_side(real *b) { id.rhs = b; }
