//! The list of people, and what a coach sees of each.

use std::cmp::Reverse;

use game_review::{GameResult, Name};
use gm_proto::{
    bulk::{Alias, Deleted, FoundGames, MAX_GAMES, Naming, Order, People, Person, Query, Search},
    facts::Key,
};
use gm_store::records::Role;
use serde::Serialize;

use crate::{App, problem::Result, reviews::Subject};

/// Among more people, one is found only by a whole name.
const MAX_SEARCHED: usize = 50_000;
const LISTED_PEOPLE: usize = 60;
const LATEST_GAMES: usize = 10;

#[derive(Serialize)]
pub(crate) struct PeopleList {
    people: Vec<ListedPerson>,
    /// How many more fit the search.
    more: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ListedPerson {
    id: String,
    name: String,
    aliases: Vec<String>,
    games: u64,
    has_link: bool,
    /// The listed people with fewer games whose names may be slips for this one.
    similar: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Overview {
    latest: Vec<LatestGame>,
    /// In the latest games, and in all.
    recent_score: Option<f64>,
    score: Option<f64>,
    accuracy: Option<f64>,
    weakness: Option<Weakness>,
    is_provisional: bool,
    tried: usize,
    solved: usize,
    last_training_day: Option<u32>,
}

#[derive(Serialize)]
struct LatestGame {
    number: usize,
    opponent: Option<String>,
    date: Option<String>,
    result: Option<GameResult>,
}

#[derive(Serialize)]
struct Weakness {
    name: String,
    label: &'static str,
    count: usize,
}

pub(crate) fn names_of(person: &Person) -> impl Iterator<Item = &String> {
    [&person.name].into_iter().chain(&person.aliases)
}

pub(crate) fn key_of(name: &str) -> Key {
    Key::of_name(&Name::new(name))
}

impl App {
    /// It refuses a name that nobody has, with a hint.
    pub(crate) async fn known_name(&self, name: Alias) -> Result<Alias> {
        let mut search = Search::default();
        search.of = Some(name.clone());
        self.query::<FoundGames>(Query::Find(search)).await.map(|_| name)
    }

    /// Those with a link or an account come first, and then those with the most games.
    pub(crate) async fn list_people(&self, search: String) -> Result<PeopleList> {
        let (mut all, mut after) = (Vec::new(), None);
        loop {
            let page: People = self.query(Query::People(after)).await?;
            all.extend(page.people);
            after = page.next;
            if after.is_none() || all.len() >= MAX_SEARCHED {
                break;
            }
        }
        if let Some(exact) =
            self.records().person(key_of(&search)).await?.filter(|exact| !all.contains(exact))
        {
            all.push(exact);
        }
        let linked = self.records().linked_names().await?;
        let list = move || {
            let has_link =
                |person: &Person| names_of(person).any(|name| linked.contains(&key_of(name)));
            let words = Name::new(&search).key();
            let fits =
                |name: &String| words.split(' ').all(|word| Name::new(name).key().contains(word));
            all.retain(|person| words.is_empty() || names_of(person).any(fits));
            all.sort_by_cached_key(|person| {
                (
                    !has_link(person) && person.accounts.is_empty(),
                    Reverse(person.games),
                    person.name.to_lowercase(),
                )
            });
            let more = all.split_off(all.len().min(LISTED_PEOPLE)).len();
            let describe = |(index, person): (usize, &Person)| {
                let name = Name::new(&person.name);
                let later = all[index + 1..].iter().map(|other| other.name.clone());
                ListedPerson {
                    id: Subject::named(&person.name).to_string(),
                    name: person.name.clone(),
                    aliases: person.aliases.clone(),
                    games: person.games,
                    has_link: has_link(person),
                    similar: later
                        .filter(|other| name.may_be_misspelt(&Name::new(other)))
                        .collect(),
                }
            };
            PeopleList { people: all.iter().enumerate().map(describe).collect(), more }
        };
        self.review_thread.run(list).await
    }

    pub(crate) async fn overview(&self, subject: Subject) -> Result<Overview> {
        let (snapshot, cards) =
            (self.snapshot(subject).await?.1, self.records().cards(subject.key()).await?);
        let review = snapshot.review.as_ref();
        let latest = Vec::from_iter(
            review.iter().flat_map(|review| review.latest_games().take(LATEST_GAMES)),
        );
        let points =
            Vec::from_iter(latest.iter().filter_map(|game| game.result).map(
                |result| match result {
                    GameResult::Win => 100.0,
                    GameResult::Draw => 50.0,
                    GameResult::Loss => 0.0,
                },
            ));
        let worst = review.and_then(|review| {
            review.by_theme.iter().find(|kind| review.work_on.first() == Some(&kind.name))
        });
        Ok(Overview {
            latest: Vec::from_iter(latest.iter().map(|game| LatestGame {
                number: game.number,
                opponent: game.opponent.clone(),
                date: game.date.clone(),
                result: game.result,
            })),
            recent_score: (!points.is_empty())
                .then(|| points.iter().sum::<f64>() / points.len() as f64),
            score: review.and_then(|review| review.total.score),
            accuracy: review.and_then(|review| review.total.accuracy),
            weakness: worst.map(|kind| Weakness {
                name: kind.name.clone(),
                label: kind.label,
                count: kind.own.count,
            }),
            is_provisional: review.is_some_and(|review| !review.waiting.is_empty()),
            tried: cards.len(),
            solved: cards.values().filter(|card| card.step > 0).count(),
            last_training_day: cards.values().map(|card| card.day).max(),
        })
    }

    /// Removes a person's games, accounts, links and names.
    pub(crate) async fn delete_person(&self, subject: Subject) -> Result<()> {
        let listing = self.listing(subject).await?;
        for account in self.accounts().await?.iter().filter(|account| listing.owns(account)) {
            self.remove_account(&account.source).await?;
        }
        self.records().revoke_links(Role::Pupil(subject.key())).await?;
        loop {
            let games = self.records().game_states(Some(subject.key()), MAX_GAMES as u32).await?;
            if games.is_empty() {
                break;
            }
            self.order::<Deleted>(Order::Delete(games.iter().map(|game| game.id).collect()))
                .await?;
        }
        for name in self.records().person(subject.key()).await?.iter().flat_map(names_of) {
            self.order::<Person>(Order::Name(Naming::Split(name.parse::<Alias>()?))).await?;
        }
        for name in listing.names() {
            self.forget_player(Subject::Person(name)).await?;
        }
        Ok(())
    }
}
