/* The part of FreeBSD's <kvm.h> that lists processes. */
#ifndef _KVM_H_
#define _KVM_H_

#include <nlist.h>
#include <sys/types.h>

typedef struct __kvm kvm_t;
struct kinfo_proc;

__BEGIN_DECLS
kvm_t *kvm_open(const char *, const char *, const char *, int, const char *);
kvm_t *kvm_openfiles(const char *, const char *, const char *, int, char *);
int kvm_close(kvm_t *);
char *kvm_geterr(kvm_t *);
struct kinfo_proc *kvm_getprocs(kvm_t *, int, int, int *);
char **kvm_getargv(kvm_t *, const struct kinfo_proc *, int);
char **kvm_getenvv(kvm_t *, const struct kinfo_proc *, int);
int kvm_getloadavg(kvm_t *, double *, int);
int kvm_nlist(kvm_t *, struct nlist *);
ssize_t kvm_read(kvm_t *, unsigned long, void *, size_t);
__END_DECLS

#endif
