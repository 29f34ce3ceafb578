//! A problem as it was read: its numbers, its decimals, its names and the reader's notes.

use std::path::Path;
use std::sync::Arc;

use crate::algebraic::AlgebraicModel;
use crate::error::{Error, Result};
use crate::io::{BoundSource, Files, Loaded, ReadError, nl};
use crate::problem::{Lcp, LcpData};
use crate::program::{Program, ProgramSolver, Scalar};

/// An LCP, a program or a nonlinear model, with all that its files say of it. A clone shares the numbers.
///
/// ```
/// use p0lcp::{Model, Options, Status};
///
/// let model = Model::read(&["examples/problems/workshop.mps"])?;
/// assert_eq!(model.names(), ["chairs", "tables"]);
/// let answer = model.solve(&Options::default())?;
/// assert_eq!(answer.solution().status, Status::Solved);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) kind: Kind,
    /// The names of the variables, unless a program holds them.
    names: Arc<[String]>,
    notes: Vec<String>,
    /// Kept to be read again in rationals, which most solves never need.
    pub(crate) files: Option<Arc<Files>>,
    /// What a `.nl` file states besides: its initial point, and its own rows.
    pub(crate) algebraic: Option<Arc<AlgebraicModel>>,
}

/// What a model states.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Lcp(Arc<Lcp>),
    Program { program: Arc<Program>, conditions: Arc<Lcp> },
    Nonlinear(Arc<AlgebraicModel>),
}

impl Model {
    /// Reads a folder, one file, or the two files of M and d. The path `-` is standard input.
    pub fn read(paths: &[impl AsRef<Path>]) -> std::result::Result<Self, ReadError> {
        Self::from_files(Files::read(paths)?)
    }

    /// As [`Self::read`], with an LCP's bounds from elsewhere. They replace any that it has.
    pub fn read_with_bounds(
        paths: &[impl AsRef<Path>],
        lower: Option<BoundSource<'_>>,
        upper: Option<BoundSource<'_>>,
    ) -> std::result::Result<Self, ReadError> {
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        Self::from_files(Files::read_with(&paths, [lower, upper])?)
    }

    /// The model of files that are in memory.
    #[doc(hidden)]
    pub fn from_files(files: Files) -> std::result::Result<Self, ReadError> {
        let algebraic = files.algebraic()?.map(Arc::new);
        let Loaded { data, program, names, notes } = match &algebraic {
            Some(model) if model.is_linear() => {
                nl::load(model).map_err(|error| files.fault(error))?
            }
            Some(model) => {
                let (names, notes) = (model.ncp_names().into(), model.notes().into());
                let kind = Kind::Nonlinear(model.clone());
                return Ok(Self { kind, names, notes, files: Some(files.into()), algebraic });
            }
            None => files.parse::<f64>()?,
        };
        let lcp = data.into_lcp().map_err(|error| files.fault(error))?;
        let kind = match program.map(Program::of) {
            Some(program) => {
                let conditions = lcp.of_program(program.variables()).into();
                Kind::Program { program: program.into(), conditions }
            }
            None => Kind::Lcp(lcp.into()),
        };
        Ok(Self { kind, names: names.into(), notes, files: Some(files.into()), algebraic })
    }

    fn of(kind: Kind) -> Self {
        Self { kind, names: Arc::default(), notes: Vec::new(), files: None, algebraic: None }
    }

    /// The length of x. For a program, that counts the variables and the multipliers.
    pub fn n(&self) -> usize {
        match &self.kind {
            Kind::Lcp(lcp) | Kind::Program { conditions: lcp, .. } => lcp.n(),
            Kind::Nonlinear(model) => model.n(),
        }
    }

    /// The LCP, or a program's optimality conditions. Only a linear model has one.
    pub fn lcp(&self) -> Option<&Lcp> {
        match &self.kind {
            Kind::Lcp(lcp) | Kind::Program { conditions: lcp, .. } => Some(lcp),
            Kind::Nonlinear(_) => None,
        }
    }

    /// The linear or quadratic program, if the model is one.
    pub fn program(&self) -> Option<&Program> {
        match &self.kind {
            Kind::Program { program, .. } => Some(program),
            Kind::Lcp(_) | Kind::Nonlinear(_) => None,
        }
    }

    /// The model of a `.nl` file, if that is what was read.
    pub fn algebraic(&self) -> Option<&AlgebraicModel> {
        self.algebraic.as_deref()
    }

    /// The names that the files gave the variables; empty if they gave none.
    pub fn names(&self) -> &[String] {
        self.program().map_or(&self.names, Program::variable_names)
    }

    /// The names of a program's constraints, or of the rows of Mx + d; empty if there are none.
    pub(crate) fn row_names(&self) -> Vec<String> {
        match (self.program(), self.algebraic()) {
            (Some(program), _) => program.constraint_names().into(),
            (None, Some(model)) => model.ncp_row_names(),
            (None, None) => self.names.to_vec(),
        }
    }

    /// The content of the files, from which [`from_files`](Self::from_files) makes the model again.
    #[doc(hidden)]
    pub fn files(&self) -> Option<&Files> {
        self.files.as_deref()
    }

    /// What the reader skipped or assumed. Show these to whoever wrote the files.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The files that were read.
    pub fn paths(&self) -> Vec<&Path> {
        self.files.as_deref().map_or_else(Vec::new, Files::paths)
    }

    /// Whether writing to `path` would replace a file that was read, or change a folder's problem.
    pub fn depends_on(&self, path: &Path) -> bool {
        self.files.as_ref().is_some_and(|files| files.depend_on(path))
    }

    /// [The LCP](Self::lcp) in the numbers for which proofs hold: the decimals of the files as
    /// written, or else the exact values of the doubles.
    #[cfg(feature = "exact")]
    pub fn exact(&self) -> Result<crate::exact::RationalLcp> {
        Ok(self.parse::<rug::Rational>()?.data.into())
    }

    /// The whole model in another type of number.
    #[doc(hidden)]
    pub fn parse<T: Scalar>(&self) -> Result<Loaded<T>> {
        let convert = |value: &f64| T::from_double(*value);
        match (&self.files, &self.kind) {
            (Some(files), _) => parse_again(files, self.n()),
            (None, Kind::Lcp(lcp)) => Ok(LcpData::of(lcp).map(convert).into()),
            (None, Kind::Program { program, .. }) => Ok(program.data.map(convert).into()),
            (None, Kind::Nonlinear(model)) => Ok(model.lcp()?.map(convert).into()),
        }
    }
}

/// The numbers of `files` in the type `T`. Their doubles gave a problem of size `n`.
pub(crate) fn parse_again<T: Scalar>(files: &Files, n: usize) -> Result<Loaded<T>> {
    let loaded = files.parse().map_err(|error| Error::Unsupported(error.to_string()))?;
    if loaded.data.n() != n {
        let cause = "two limits differ by less than doubles can tell; make them equal";
        return Err(Error::Unsupported(files.fault(cause).to_string()));
    }
    Ok(loaded)
}

impl From<Lcp> for Model {
    fn from(problem: Lcp) -> Self {
        Self::of(Kind::Lcp(problem.into()))
    }
}

impl From<&ProgramSolver> for Model {
    /// The program as it stands, whose numbers are shared until the solver changes them.
    fn from(ProgramSolver { program, solver }: &ProgramSolver) -> Self {
        Self::of(Kind::Program { program: program.clone(), conditions: solver.problem.clone() })
    }
}

impl TryFrom<Program> for Model {
    type Error = Error;

    fn try_from(program: Program) -> Result<Self> {
        let conditions = program.conditions()?.into();
        Ok(Self::of(Kind::Program { program: program.into(), conditions }))
    }
}
