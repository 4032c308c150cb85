#!/usr/bin/env bash
# Runs a command on a driver's host, beside hosts for HDFS and two Spark workers that share no disk with it.
# It must start in new network, mount, UTS and PID namespaces, and everything ends with it.
# SPARK and HADOOP are the installations. HIDDEN lists the driver's folders, one on each line.
set -eu

mount -t tmpfs none /run
mkdir /run/spark /run/hadoop /run/conf /run/logs
mount --bind -o ro "$SPARK" /run/spark
mount --bind -o ro "$HADOOP" /run/hadoop
printf '127.0.0.1 localhost\n10.77.0.1 driver\n10.77.0.2 hdfs\n10.77.0.3 one\n10.77.0.4 two\n' >/run/hosts
mount --bind /run/hosts /etc/hosts
hostname driver
ip link set lo up
ip link add switch type bridge
ip address add 10.77.0.1/24 dev switch
ip link set switch up

property() { printf '<property><name>%s</name><value>%s</value></property>' "$1" "$2"; }
echo "<configuration>$(property fs.defaultFS hdfs://hdfs:8020)</configuration>" >/run/conf/core-site.xml
echo "<configuration>$(property dfs.replication 1)</configuration>" >/run/conf/hdfs-site.xml
printf '%s\n' log4j.rootLogger=INFO,console log4j.appender.console=org.apache.log4j.ConsoleAppender \
  log4j.appender.console.layout=org.apache.log4j.SimpleLayout >/run/conf/log4j.properties

# host <name> <number> <script>
host() {
  ip netns add "$1"
  ip link add "to-$1" type veth peer name eth0 netns "$1"
  ip link set "to-$1" master switch up
  ip -n "$1" address add "10.77.0.$2/24" dev eth0
  ip -n "$1" link set eth0 up
  ip -n "$1" link set lo up
  # shellcheck disable=SC2016
  ip netns exec "$1" unshare --uts --mount env -i PATH="$JAVA_HOME/bin:/usr/sbin:/usr/bin:/bin" JAVA_HOME="$JAVA_HOME" HIDDEN="$HIDDEN" \
    JAVA_TOOL_OPTIONS='-XX:TieredStopAtLevel=1 -Djava.net.preferIPv4Stack=true' SPARK_HOME=/run/spark \
    bash -c 'hostname "$0" && cd / && while read -r dir; do [ ! -d "$dir" ] || mount -t tmpfs none "$dir"; done <<<"$HIDDEN" && eval "$1"' \
    "$1" "$3" >"/run/logs/$1" 2>&1 &
}

hdfs="java --add-opens=java.base/java.lang=ALL-UNNAMED -cp '/run/conf:/run/hadoop/*' org.apache.hadoop.hdfs.server"
deploy='/run/spark/bin/spark-class org.apache.spark.deploy'
host hdfs 2 "$deploy.master.Master --host hdfs & $hdfs.namenode.NameNode -format &&
  { $hdfs.datanode.DataNode & $hdfs.namenode.NameNode; }"
host one 3 "$deploy.worker.Worker --cores 1 --memory 1g --work-dir /tmp/work spark://hdfs:7077"
host two 4 "$deploy.worker.Worker --cores 1 --memory 1g --work-dir /tmp/work spark://hdfs:7077"

is_up() {
  node -e '
    const text = async (url) => (await fetch(url)).text();
    Promise.all([text("http://hdfs:8080/json/"), text("http://hdfs:9870/jmx?qry=Hadoop:service=NameNode,name=FSNamesystemState")]).then(
      ([spark, hdfs]) => process.exit(+!(/"aliveworkers" : 2/.test(spark) && /"NumLiveDataNodes" : 1/.test(hdfs))),
      () => process.exit(1),
    )'
}
until is_up; do
  [ "$SECONDS" -lt 300 ] || { tail -n 40 /run/logs/* >&2 && exit 1; }
  sleep 2
done
"$@"
