//! What an app keeps beside the games: links, training, notes, and an outline of each game.

mod cards;
mod games;
mod links;
mod notes;

use std::pin::Pin;

pub use cards::Card;
pub use games::{GameData, GameState, Outline, Reached};
use gm_proto::{bulk::Person, facts::Key};
pub use links::{Role, Secret};
use tokio::sync::{mpsc, oneshot};

use crate::{Database, DatabaseError, connection::Connection, session::Session};

type Task =
    Box<dyn for<'a> FnOnce(&'a mut Connection) -> Pin<Box<dyn Future<Output = ()> + 'a>> + Send>;
type Outcome<T> = Result<T, DatabaseError>;

/// The handle on those records, from [`Store::records`](crate::Store::records). They have a
/// connection of their own, which is made when it is first needed.
///
/// A person is named by the [`Key`] of any of their names.
#[derive(Clone, Debug)]
pub struct Records(mpsc::UnboundedSender<Task>);

#[derive(Debug)]
pub(crate) struct Driver {
    connection: Connection,
    tasks: mpsc::UnboundedReceiver<Task>,
}

impl Driver {
    /// Runs until every handle is dropped.
    pub(crate) async fn serve(mut self) {
        while let Some(task) = self.tasks.recv().await {
            task(&mut self.connection).await;
        }
        self.connection.close().await;
    }
}

impl Records {
    pub(crate) fn new(database: &Database) -> (Records, Driver) {
        let (sender, tasks) = mpsc::unbounded_channel();
        (Records(sender), Driver { connection: Connection::unopened(database), tasks })
    }

    /// Whoever has this name.
    pub async fn person(&self, name: Key) -> Outcome<Option<Person>> {
        self.run(async move |session| {
            let names = session.names_of_owner(name).await?;
            let person = session.describe_people(&[names]).await?.pop();
            Ok(person.filter(|person| !person.name.is_empty()))
        })
        .await
    }

    /// The driver runs `work`, whose future is not `Send`. It may run twice, and is skipped if the
    /// caller has left before its turn.
    fn run<T: Send + 'static>(
        &self,
        work: impl AsyncFn(&mut Session) -> sqlx::Result<T> + Send + 'static,
    ) -> Pin<Box<dyn Future<Output = Outcome<T>> + Send>> {
        let (reply, outcome) = oneshot::channel();
        let task: Task = Box::new(move |connection| {
            Box::pin(async move {
                if !reply.is_closed() {
                    let _ = reply.send(connection.run_or_retry(work).await);
                }
            })
        });
        // Without a driver the task is dropped, which ends the wait.
        let _ = self.0.send(task);
        let stopping = || Err(DatabaseError::Failed("the server is stopping".into()));
        Box::pin(async move { outcome.await.unwrap_or_else(|_| stopping()) })
    }
}

/// The keys of all names of whoever has this one, which is always among them.
async fn all_names(session: &mut Session, name: Key) -> sqlx::Result<Vec<Key>> {
    let names = Vec::from_iter(session.names_of_owner(name).await?.iter().map(|name| name.id));
    Ok(if names.is_empty() { vec![name] } else { names })
}
