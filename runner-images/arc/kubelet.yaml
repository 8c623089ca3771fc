# Merge into the kubelet's configuration on each node that times solutions.
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
cpuManagerPolicy: static
cpuManagerPolicyOptions:
  # Both hyperthreads of a core go to the same pod.
  full-pcpus-only: "true"
# The static policy needs some CPUs kept for the system. Name both threads of one core (see lscpu --extended).
reservedSystemCPUs: "0,1"
# A pod's cores share a memory controller wherever they can.
topologyManagerPolicy: best-effort
