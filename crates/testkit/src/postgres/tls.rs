//! Certificates for a temporary server.

use std::{fs, path::PathBuf};

use super::Postgres;
use crate::process::{Finished, run_to_end};

impl Postgres {
    /// Makes a certificate authority, and returns the path of its certificate.
    pub fn make_authority(&self, name: &str) -> PathBuf {
        self.make_certificate(name, "-addext basicConstraints=critical,CA:TRUE");
        self.folder.path().join(format!("{name}.pem"))
    }

    /// Restarts the server with a certificate for `host`, signed by the authority of that name.
    /// From then on it refuses connections without TLS.
    pub fn require_tls(&mut self, host: &str, authority: &str) {
        let flags = format!(
            "-CA {authority}.pem -CAkey {authority}.key \
             -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:{host}"
        );
        self.serve_certificate(&flags);
    }

    /// Like [`Postgres::require_tls`], with a certificate that signs itself. Returns its path.
    pub fn require_self_signed_tls(&mut self, host: &str, is_authority: bool) -> PathBuf {
        let constraint = if is_authority { "CA:TRUE" } else { "CA:FALSE" };
        self.serve_certificate(&format!(
            "-addext basicConstraints={constraint} -addext subjectAltName=DNS:{host}"
        ));
        self.folder.path().join("server.pem")
    }

    fn serve_certificate(&mut self, flags: &str) {
        self.make_certificate("server", flags);
        let data = self.folder.path().join("data");
        let settings =
            "ssl = on\nssl_cert_file = '../server.pem'\nssl_key_file = '../server.key'\n";
        fs::write(data.join("postgresql.auto.conf"), settings).unwrap();
        fs::write(data.join("pg_hba.conf"), "hostssl all all 127.0.0.1/32 trust\n").unwrap();
        self.crash();
        self.restart();
    }

    fn make_certificate(&self, name: &str, flags: &str) {
        let arguments = format!(
            "req -x509 -config /dev/null -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes \
             -subj /CN={name} -keyout {name}.key -out {name}.pem {flags}"
        );
        let Finished { code, log, .. } =
            run_to_end(self.command("openssl").args(arguments.split(' ')));
        assert_eq!(code, 0, "{log}");
    }
}
