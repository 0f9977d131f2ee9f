package kernel

import "testing"

func TestLocalFoldersAreTakenOutOfPaths(t *testing.T) {
	t.Setenv("HOME", "/users/me")
	scrub := pathScrubber("/scratch/m-1", "/users/me/my work", "/users/me/lib")
	for text, want := range map[string]string{
		"open /users/me/my work/a.csv: no such file": "open ./a.csv: no such file",
		"\t/users/me/lib/mcmc/run.go:3":              "\tmodehop/mcmc/run.go:3",
		"/scratch/m-1/gonb_0a1b/main.go:9":           "main.go:9",
		"in /users/me, not /users/meg":               "in ~, not /users/meg",
		"base64,AB/users/me/CD":                      "base64,AB/users/me/CD",
	} {
		if got := scrub(text); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}
