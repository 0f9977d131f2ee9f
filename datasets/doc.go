// Package datasets holds the data of the course, and reads users' own tables.
package datasets
