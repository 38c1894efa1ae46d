import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg
from systems import assert_close, saddle

import spal

K, z, b = saddle()
FORMATS = ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"]
CLASSES = [getattr(scipy.sparse, f"{name}_{kind}") for name in FORMATS for kind in ("matrix", "array")]


@pytest.mark.parametrize("convert", [*CLASSES, np.array, np.asfortranarray, np.ndarray.tolist])
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int8])
def test_every_kind_of_matrix(convert, dtype):
    assert_close(spal.spsolve(convert(K.toarray().astype(dtype)), b), z)


def test_untidy_arrays_are_taken_and_left_as_they_are():
    value = np.array([1, 0.5, 1.5, 0, 1, 99], ">f8")
    A = scipy.sparse.csr_matrix((2, 2))
    A.data, A.indices, A.indptr = value.copy(), np.array([1, 0, 0, 1, 0, 7], np.int64), np.array([0, 3, 5], np.int64)
    strided = np.array([4.0, 7, 1, 7])[::2]
    strided.flags.writeable = False
    assert_close(spal.spsolve(A, strided), np.array([1.0, 2]))
    assert A.data.tolist() == value.tolist() and A.indices.tolist() == [1, 0, 0, 1, 0, 7]


def test_duplicates_of_a_small_type_do_not_overflow():
    A = scipy.sparse.coo_matrix((np.array([100, 100], np.int8), ([0, 0], [0, 0])))
    assert_close(spal.spsolve(A, [400]), np.array([2.0]))


SIDES = np.column_stack([b, np.arange(len(b)), np.zeros(len(b))])


@pytest.mark.parametrize(
    "side", [b, b[:, None], SIDES, b + 2j, SIDES * (1 - 1j), scipy.sparse.csc_matrix(SIDES[:, :1]), list(b)]
)
def test_spsolve_gives_what_scipy_gives(side):
    expected, found = scipy.sparse.linalg.spsolve(K, side), spal.spsolve(K, side, "COLAMD", use_umfpack=False)
    assert (type(found), found.dtype, found.flags.writeable) == (np.ndarray, expected.dtype, True)
    assert_close(found, expected)


def test_sparse_right_hand_sides_give_a_sparse_solution():
    inverse = spal.spsolve(K, scipy.sparse.eye(len(b), format="csc"))
    assert inverse.format == "csc"
    assert_close(inverse.toarray(), np.linalg.inv(K.toarray()))


def test_a_result_has_the_librarys_fields():
    result = spal.solve(K, b, tolerance=1e-12, max_iterations=np.int64(50), time_limit=np.inf)
    assert (result.converged, result.reason, result.warnings) == (True, "converged", [])
    assert np.linalg.norm(b - K @ result.z) <= 1e-12 * np.linalg.norm(b)
    assert np.array_equal(np.concatenate([result.x, result.y]), result.z) and len(result.y) == 4
    assert len(result.history) == result.total_iterations + 1
    assert result.backward_error < 1e-10 and result.error_estimate < 1e-8
    assert result.choices["factor_bytes"] > 0 and set(result.seconds) == {"setup", "solve"}
    assert set(vars(result)) <= set(spal.Result.__annotations__), "Result does not declare every field."
    assert "converged=True" in repr(result)


@pytest.mark.parametrize("multipliers", [3, {"last": 3}, [13, 14, 15], range(13, 16), np.s_[-3:], np.arange(16) > 12])
def test_multipliers(multipliers):
    assert_close(spal.solve(K, b, multipliers=multipliers).y, z[13:])


@pytest.mark.parametrize("Q", [np.full(4, 2), 2 * scipy.sparse.eye(4), 2 * np.eye(4)])
def test_options_that_are_arrays(Q):
    result = spal.solve(K, b, method="spal", omega=0.5, Q=Q, ordering=np.arange(16)[::-1])
    assert (result.choices["Q"], result.choices["omega"]) == ("given", 0.5)
    assert_close(result.z, z)


def test_an_inner_solver_by_name():
    result = spal.solve(K, b, method="inexact", inner="gmres", restart=10, delta=0.1, tolerance=1e-10)
    assert "gmres" in result.choices["inner"].lower()
    assert_close(result.z, z)


@pytest.mark.parametrize("name", ["coordinates", "near_null_space"])
def test_options_with_a_row_for_each_unknown(name):
    assert_close(spal.spsolve(K, b, **{name: np.arange(32).reshape(16, 2)}, memory_limit=1), z)
    with pytest.raises(spal.InputError, match=f"{name}.* has length 15"):
        spal.spsolve(K, b, **{name: np.ones((15, 2))}, memory_limit=1)


def test_an_initial_guess_is_used():
    assert spal.solve(K, b, initial_guess=z, method="gmres").total_iterations == 0


def test_the_transpose():
    assert_close(spal.spsolve(K, K.T @ z, transpose=True), z)


def test_one_triangle_is_mirrored_on_request_and_otherwise_warned_of():
    S, expected, side = saddle(symmetric=True)
    assert_close(spal.spsolve(scipy.sparse.triu(S), side, symmetric=True), expected)
    upper = scipy.sparse.triu(S + scipy.sparse.diags([0.0] * 12 + [-1.0] * 4))
    with pytest.warns(spal.SpalWarning, match="triangular.*set symmetric=True to") as caught:
        spal.spsolve(upper, side)
    assert Path(caught[0].filename) == Path(__file__)


def test_a_singular_system_is_solved_and_an_inconsistent_one_raises():
    A = np.array([[1.0, 0, 1, 1], [0, 1, 1, 1], [1, 1, 0, 0], [1, 1, 0, 0]])
    assert_close(spal.spsolve(A, [0, 0, 2, 2])[:2], np.ones(2))
    assert spal.solve(A, [0, 0, 1, 2]).reason == "inconsistent"
    with pytest.raises(np.linalg.LinAlgError) as caught:
        spal.spsolve(A, [0, 0, 1, 2])
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, spal.ConvergenceError) and str(error) == error.result.message
    assert sorted(error.result.contradicting_rows) == [2, 3]


def test_on_iteration_watches_and_stops():
    seen = []

    def watch(progress):
        seen.append(progress)
        return np.less(progress.iteration, 3)

    result = spal.solve(K, b, method="gmres", on_iteration=watch)
    assert (result.reason, [progress.iteration for progress in seen]) == ("stopped", [1, 2, 3])
    assert seen[0].residual == result.history[1]
    assert spal.solve(K, b, method="gmres", on_iteration=seen.append).converged


def with_nan(convert):
    A = K.toarray()
    A[1, 2] = np.nan
    return convert(A)


@pytest.mark.parametrize(
    "arguments, argument, words",
    [
        (dict(K=K[:-1]), "K", "15×16"),
        (dict(K=b), "K", "two dimensions"),
        (dict(K="K.mtx"), "K", "is of type str"),
        (dict(K=[[1, 2], [3]]), "K", "array of numbers"),
        (dict(K=1j * K), "K", "must be real"),
        (dict(K=scipy.sparse.linalg.aslinearoperator(K)), "K", "LinearOperator"),
        (dict(K=with_nan(scipy.sparse.csr_matrix)), "K", "K[1, 2] must be a finite number, but is nan"),
        (dict(K=with_nan(scipy.sparse.csc_matrix)), "K", "K[1, 2] must be a finite number, but is nan"),
        (dict(b=b[1:]), "b", "length 16"),
        (dict(b=SIDES), "b", "solve_many"),
        (dict(b=b * np.inf), "b", "b[0] must be a finite number"),
        (dict(b=None), "b", "NoneType"),
        (dict(initial_guess=[1]), "initial_guess", "initial_guess must have length 16"),
        (dict(multipliers=[True]), "multipliers", "mask"),
        (dict(max_iteration=3), "max_iteration", "max_iterations"),
        (dict(time_limit=np.nan), "time_limit", "time_limit must be"),
        (dict(backend="gpu"), "backend", "auto, wasm, blas"),
        (dict(method="spalbb", delta=lambda k: 0.5), "delta", "function"),
        (dict(method="inexact", inner="cg"), "inner", "bb2"),
        (dict(on_iteration=1), "on_iteration", "function"),
    ],
)
@pytest.mark.filterwarnings("ignore:Creating an ndarray from ragged")
def test_bad_input(arguments, argument, words):
    with pytest.raises(ValueError) as caught:
        spal.solve(**{"K": K, "b": b, **arguments})
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), error.argument) == (spal.InputError, argument)
    assert words in str(error)


def test_a_factor_beyond_the_memory_limit():
    with pytest.raises(MemoryError, match="needs"):
        spal.solve(K, b, method="spal", omega=0.1, memory_limit=1)


def test_the_blas_is_used_where_it_pays():
    random = np.random.default_rng(0)
    n = 1600
    A, expected = random.normal(size=(n, n)) + n * np.eye(n), random.normal(size=n)
    for backend, used in [("auto", "blas"), ("wasm", "wasm")]:
        result = spal.solve(A, A @ expected, backend=backend, memory_limit=np.inf)
        assert result.choices["backend"] == used
        assert_close(result.z, expected)
    assert [spal.solve(K, b, backend=name).choices["backend"] for name in ("auto", "blas")] == ["wasm", "blas"]
